/* Named columns of numbers that grow as a run goes on. The first is what the others are drawn
 * against. */
#ifndef LOBATTO_PRENEK_RUN_CURVES_H
#define LOBATTO_PRENEK_RUN_CURVES_H

#include "base/string_list.h"

/* Start as {0}, and name all columns before adding a row. */
typedef struct {
    StringList names; /* [column] */
    int row_count;
    double *values; /* [row][column] */
    int thinning;   /* how often every other row has been dropped, to bound the memory */
    long offered;   /* the rows so far, kept or not */
} Curves;

/* Rows at or beyond the new one's first value make way for it: a continued run repeats them. */
void curves_add(Curves *curves, const double *row);
void curves_clear(Curves *curves);

/* There must be a row. */
const double *curves_last(const Curves *curves);

#endif
