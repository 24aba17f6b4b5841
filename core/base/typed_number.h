/* Numbers as people type them. Where a label or another value may follow a number, 10 000, 2.5 E-2,
 * 4.2 x 10^6 and 5 mm would each pass for their first part.
 *
 * A fault is the end of a message: "has ...; what to do". */
#ifndef LOBATTO_BASE_TYPED_NUMBER_H
#define LOBATTO_BASE_TYPED_NUMBER_H

#include <stdbool.h>
#include <stddef.h>

/* What follows the last number of a line, from `end` on, may be a label. Returns the fault if it
 * belongs to the number instead, or else NULL. */
const char *typed_tail_fault(const char *end);

/* The fault of a list of numbers, of no fixed length, in which one is split; or NULL. If
 * `pairs` are to be expected, 300 100 and 1,5 are two values when they stand alone. */
const char *typed_list_fault(const char *list, bool pairs);

/* Whether a word is a unit such as mm, ml/s or %, or a multiplier such as k. */
bool typed_is_unit(const char *word, size_t length);

#endif
