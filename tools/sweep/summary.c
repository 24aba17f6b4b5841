/* The summary: a row for each run, with the keys, the status, the results, the folder and the
 * verdict. */
#include <math.h>
#include <string.h>

#include "base/csv.h"
#include "base/memory.h"
#include "base/safe_file.h"
#include "tools/sweep/sweep.h"

static const char *status_of(const Run *run)
{
    return run->state == RUN_DONE ? "done" : run->state == RUN_FAILED ? "failed" : "pending";
}

static void write_row(const Sweep *sweep, const Run *run, FILE *stream)
{
    for (int k = 0; k < sweep->key_count; k++)
        if (!sweep->keys[k].fixed)
            fprintf(stream, "%.15g,", run->numbers[k]);
    fprintf(stream, "%s,", status_of(run));
    for (int column = 0; column < sweep->columns.count; column++) {
        if (isfinite(run_result(run, column)))
            fprintf(stream, "%.13g", run_result(run, column));
        fputc(',', stream);
    }
    fprintf(stream, "%s,%s\n", run->folder, run_verdict(run));
}

bool sweep_write_summary(const Sweep *sweep, Error *error)
{
    char *path = string_format("%s/summary.csv", sweep->folder);
    SafeFile *file = safe_file_create(path, error);
    free(path);
    if (!file)
        return false;
    FILE *stream = safe_file_stream(file);
    for (int k = 0; k < sweep->key_count; k++)
        if (!sweep->keys[k].fixed)
            fprintf(stream, "%s,", sweep->keys[k].name);
    fputs("status,", stream);
    for (int column = 0; column < sweep->columns.count; column++)
        csv_write_text(stream, sweep->columns.items[column], ',');
    fputs("folder,verdict\n", stream);
    for (int index = 0; index < sweep->run_count; index++)
        write_row(sweep, &sweep->runs[index], stream);
    return safe_file_commit(file, error);
}

static int key_width(const Key *key)
{
    size_t width = strlen(key->name);
    for (int k = 0; k < key->values.count; k++)
        width = strlen(key->values.items[k]) > width ? strlen(key->values.items[k]) : width;
    return (int)width;
}

static int column_width(const Sweep *sweep, int column)
{
    enum { NUMBER_WIDTH = 14 };
    const int length = (int)strlen(sweep->columns.items[column]);
    return length > NUMBER_WIDTH ? length : NUMBER_WIDTH;
}

/* The heading is row -1. */
static void print_row(const Sweep *sweep, int row, int first, int end, int digits)
{
    for (int k = 0; k < sweep->key_count; k++)
        if (!sweep->keys[k].fixed)
            printf("%*s  ", key_width(&sweep->keys[k]),
                   row < 0 ? sweep->keys[k].name : sweep_value(sweep, row, k));
    printf("%7s", row < 0 ? "status" : status_of(&sweep->runs[row]));
    for (int column = first; column < end; column++) {
        const char *name = sweep->columns.items[column];
        const int width = column_width(sweep, column);
        if (row >= 0 && isfinite(run_result(&sweep->runs[row], column)))
            printf("  %*.*g", width, digits, run_result(&sweep->runs[row], column));
        else
            printf("  %*s", width, row < 0 ? name : "-");
    }
    const char *verdict = row < 0 ? "verdict" : run_verdict(&sweep->runs[row]);
    printf("%s%s\n", first == 0 && *verdict ? "  " : "", first == 0 ? verdict : "");
}

void sweep_print_table(const Sweep *sweep, int first, int end, int digits)
{
    enum { RESULTS_WIDTH = 80 }; /* further columns go in another table below */
    do {
        int stop = first, width = 0;
        while (stop < end &&
               ((width += 2 + column_width(sweep, stop)) <= RESULTS_WIDTH || stop == first))
            stop++;
        putchar('\n');
        for (int row = -1; row < sweep->run_count; row++)
            print_row(sweep, row, first, stop, digits);
        first = stop;
    } while (first < end);
}
