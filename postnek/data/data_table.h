/* A table of numbers with named columns. */
#ifndef LOBATTO_POSTNEK_DATA_DATA_TABLE_H
#define LOBATTO_POSTNEK_DATA_DATA_TABLE_H

#include "base/error.h"
#include "base/string_list.h"

/* Starts zeroed. Name all the columns before adding a row. */
typedef struct {
    StringList names; /* [column] */
    int row_count;
    double *values; /* [row][column] */
} DataTable;

/* Returns the new row, zeroed. */
double *data_table_add_row(DataTable *table);
double *data_table_row(const DataTable *table, int row);
void data_table_clear(DataTable *table);

enum { COLUMN_NONE = -1, COLUMN_SEVERAL = -2 };

/* The number of the one column of this name; if there is none, of the one that differs only in its
 * capitals. */
int data_table_find(const DataTable *table, const char *name);

/* Replaces `path` atomically. A row with a NaN, which marks a gap, is left out. */
bool data_table_write_csv(const DataTable *table, const char *path, Error *error);

#endif
