/* Reading the words of a call as numbers, switches, choices and options. */
#ifndef LOBATTO_GUI_CALL_H
#define LOBATTO_GUI_CALL_H

#include "gui/interpreter.h"

/* A word that is absent leaves `value` as it is, so set the default first. */

bool call_number(const Call *call, int index, double *value, Error *error);
bool call_integer(const Call *call, int index, int minimum, int maximum, int *value, Error *error);

/* on, off, yes, no, true, false, t or f; or toggle, which inverts `value`. */
bool call_switch(const Call *call, int index, bool *value, Error *error);

/* The position of the word among `choices`, written as "fill|lines|arrows". */
bool call_choice(const Call *call, int index, const char *choices, int *value, Error *error);

/* The numbers from word `first` on, split by blanks or commas. Returns how many, from `minimum` to
 * `maximum`, or -1. */
int call_numbers(const Call *call, int first, int minimum, int maximum, double *values,
                 Error *error);

/* The words from `first` on, joined by blanks. The caller frees it. */
char *call_rest(const Call *call, int first);

/* The value of option `key`, or NULL. */
const char *call_option(const Call *call, const char *key);
bool call_option_number(const Call *call, const char *key, double *value, Error *error);

/* Refuses the call, with its usage. Returns false. */
bool call_misused(const Call *call, Error *error);

#endif
