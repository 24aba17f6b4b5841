/* Numbers and logicals as Fortran writes them: 5, 5., .5, 1.5E-3, 1.5D-3, T, .FALSE.
 * Reading is correctly rounded, ignores the locale, and never gives a NaN or an infinity. */
#ifndef LOBATTO_BASE_TEXT_NUMBER_H
#define LOBATTO_BASE_TEXT_NUMBER_H

#include <stdbool.h>
#include <stddef.h>

enum { NUMBER_TEXT_SIZE = 32 };

/* Reads the number at the very start, whatever follows. Returns its end, or NULL. */
const char *text_scan_number(const char *text, double *value);

/* The same for one that Fortran has printed, which leaves the letter out of 0.15E-101. */
const char *text_scan_written(const char *text, double *value);

/* The same for a number or a fraction such as 1/40. */
const char *text_scan_fraction(const char *text, double *value);

/* The one number in `width` columns from `start`, of a line of `length`. Blank columns are 0. */
bool text_fixed_number(const char *line, size_t length, size_t start, size_t width, double *value);

/* True if `value` is a whole number that fits an int. */
bool text_whole_number(double value, int *whole);

/* Free format: values split by blanks or commas, with repeat counts as in 3*0.5, and
 * fractions. Start as {.at = line}. A read that fails leaves the reader where it was. */
typedef struct {
    const char *at;
    int repeats; /* how many more times the value at `at` counts */
} FreeValues;

bool free_number(FreeValues *values, double *value);
bool free_integer(FreeValues *values, int *value);
bool free_logical(FreeValues *values, bool *value);

/* Writes the fewest digits that read back as `value`, with a decimal point. Returns `text`. */
char *text_format_number(char text[NUMBER_TEXT_SIZE], double value);

/* The same within `width` characters, at least 8, rounding if need be. */
char *text_format_narrow(char text[NUMBER_TEXT_SIZE], double value, int width);

#endif
