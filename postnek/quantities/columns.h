/* A formula of the columns of a table, whose names may have any characters.
 *
 * A text that is a column's name is that column. Within a formula, so is [NAME], and so is a bare
 * name unless the formula can also be read without it, which is refused. */
#ifndef LOBATTO_POSTNEK_QUANTITIES_COLUMNS_H
#define LOBATTO_POSTNEK_QUANTITIES_COLUMNS_H

#include "postnek/data/data_table.h"
#include "postnek/quantities/expression.h"

/* Start with the first two set, and the rest zeroed. */
typedef struct {
    int table_count;
    const DataTable *tables;     /* [table_count], borrowed */
    const DataTable *table;      /* that of the first column used; the others must be in it too */
    int count, slots[MAX_SLOTS]; /* the column of each slot */
} Columns;

/* Gives the meaning a slot if there is such a column. Refuses a name that fits several. */
bool columns_select(Columns *columns, const char *name, Meaning *meaning, Error *error);

/* `others` is asked about the names that are no column's, and its `resolve` may be NULL. */
Formula *columns_compile(Columns *columns, const char *text, const Vocabulary *others,
                         Error *error);

#endif
