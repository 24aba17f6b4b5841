/* The dimensionless numbers of a draft, with the scales and properties that they use. */
#ifndef LOBATTO_PRENEK_NUMBERS_NUMBERS_H
#define LOBATTO_PRENEK_NUMBERS_NUMBERS_H

#include "base/phrase.h"
#include "prenek/draft.h"

typedef struct {
    char symbol[24]; /* "Re", "Pe2", "L", "nu"; with several fluids, "Re[-1]" */
    double value;    /* NAN if it cannot be known */
    char *meaning;   /* what it is and where it comes from, or why it is unknown */
    bool is_number;  /* dimensionless; the others are what those are made of */
} Quantity;

typedef struct {
    int count;
    Quantity *items; /* [count]; the numbers come first. None if no number applies */
    char *caution;   /* about all of them, or NULL */
} Numbers;

Numbers *numbers_create(Draft *draft);
void numbers_destroy(Numbers *numbers);

/* "1996" or "unknown". */
Phrase quantity_text(const Quantity *quantity);

/* The numbers that are known and their scales, in a line: "Re = 100, with L = 1, U = 1". It is
 * empty if there are none. */
Phrase numbers_in_brief(const Numbers *numbers);

#endif
