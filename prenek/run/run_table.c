#include "prenek/run/run_table.h"

#include <string.h>

#include "base/memory.h"

enum { MOST_VALUES = 4000000 };

static void thin(RunTable *table)
{
    const size_t width = (size_t)table->names.count;
    table->row_count = (table->row_count + 1) / 2;
    for (size_t row = 1; row < (size_t)table->row_count; row++)
        memcpy(table->values + row * width, table->values + 2 * row * width,
               width * sizeof(double));
    table->thinning++;
}

void run_table_add(RunTable *table, const double *row)
{
    const size_t width = (size_t)table->names.count;
    while (table->row_count > 0 && run_table_last(table)[0] >= row[0])
        table->row_count--;
    /* The latest row is always there; one that is not to be kept stays only until the next. */
    if (table->row_count > 1 && (table->offered - 1) % (1L << table->thinning) != 0)
        table->row_count--;
    table->offered++;
    if (table->row_count > 2 && table->row_count * width >= MOST_VALUES)
        thin(table);
    table->values = memory_grow(table->values, (size_t)table->row_count, width * sizeof *row);
    memcpy(table->values + table->row_count++ * width, row, width * sizeof *row);
}

void run_table_clear(RunTable *table)
{
    string_list_clear(&table->names);
    free(table->values);
    *table = (RunTable){0};
}

const double *run_table_last(const RunTable *table)
{
    return table->values + (size_t)(table->row_count - 1) * table->names.count;
}
