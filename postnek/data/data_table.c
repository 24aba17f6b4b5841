#include "postnek/data/data_table.h"

#include <math.h>
#include <string.h>

#include "base/csv.h"
#include "base/memory.h"
#include "base/safe_file.h"
#include "base/text.h"

double *data_table_row(const DataTable *table, int row)
{
    return table->values + (size_t)row * (size_t)table->names.count;
}

double *data_table_add_row(DataTable *table)
{
    table->values = memory_grow(table->values, (size_t)table->row_count,
                                (size_t)table->names.count * sizeof(double));
    return data_table_row(table, table->row_count++);
}

void data_table_clear(DataTable *table)
{
    string_list_clear(&table->names);
    free(table->values);
    *table = (DataTable){0};
}

int data_table_find(const DataTable *table, const char *name)
{
    int exact = COLUMN_NONE, alike = COLUMN_NONE;
    for (int column = 0; column < table->names.count; column++) {
        int *found = strcmp(table->names.items[column], name) == 0 ? &exact : &alike;
        if (text_equal(table->names.items[column], name))
            *found = *found == COLUMN_NONE ? column : COLUMN_SEVERAL;
    }
    return exact != COLUMN_NONE ? exact : alike;
}

bool data_table_write_csv(const DataTable *table, const char *path, Error *error)
{
    SafeFile *file = safe_file_create(path, error);
    if (!file)
        return false;
    FILE *stream = safe_file_stream(file);
    const int columns = table->names.count;
    for (int k = 0; k < columns; k++)
        csv_write_text(stream, table->names.items[k], k + 1 < columns ? ',' : '\n');
    for (int row = 0; row < table->row_count; row++) {
        const double *values = data_table_row(table, row);
        bool gap = false;
        for (int k = 0; k < columns; k++)
            gap = gap || isnan(values[k]);
        for (int k = 0; !gap && k < columns; k++)
            fprintf(stream, "%.15g%c", values[k], k + 1 < columns ? ',' : '\n');
    }
    return safe_file_commit(file, error);
}
