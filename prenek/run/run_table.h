/* Named columns of numbers that grow as a run goes on. The first is what the others are drawn
 * against. */
#ifndef LOBATTO_PRENEK_RUN_RUN_TABLE_H
#define LOBATTO_PRENEK_RUN_RUN_TABLE_H

#include "base/string_list.h"

/* Start as {0}, and name all columns before adding a row. */
typedef struct {
    StringList names; /* [column] */
    int row_count;
    double *values; /* [row][column] */
    int thinning;   /* how often every other row has been dropped, to bound the memory */
    long offered;   /* the rows so far, kept or not */
} RunTable;

/* Rows at or beyond the new one's first value make way for it: a continued run repeats them. */
void run_table_add(RunTable *table, const double *row);
void run_table_clear(RunTable *table);

/* There must be a row. */
const double *run_table_last(const RunTable *table);

#endif
