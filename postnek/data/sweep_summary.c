#include "postnek/data/sweep_summary.h"

#include <dirent.h>
#include <math.h>
#include <string.h>

#include "base/csv.h"
#include "base/memory.h"
#include "base/path.h"
#include "base/text.h"
#include "base/text_number.h"
#include "postnek/data/constants.h"

static void split_cells(const char *line, char separator, StringList *cells)
{
    do
        string_list_add(cells, csv_take_cell(&line, separator));
    while (*line++);
}

/* A spreadsheet may have put semicolons between the cells, and then it may write a decimal comma.
 */
static bool read_row(SweepSummary *summary, const Text *text, long line, char separator,
                     Error *error)
{
    DataTable *table = &summary->table;
    StringList cells = {0};
    split_cells(text->lines[line], separator, &cells);
    const bool whole = cells.count == table->names.count;
    if (whole) {
        const int folder = data_table_find(table, "folder");
        summary->runs = memory_grow(summary->runs, (size_t)table->row_count, sizeof(SummaryRun));
        summary->runs[table->row_count] =
            (SummaryRun){.folder = folder >= 0 ? string_copy(cells.items[folder]) : NULL,
                         .done = text_equal(cells.items[summary->key_count], "done")};
    }
    double *row = whole ? data_table_add_row(table) : NULL;
    for (int k = 0; whole && k < cells.count; k++) {
        char *comma = strchr(cells.items[k], ',');
        if (comma)
            *comma = '.';
        const char *end = text_scan_number(cells.items[k], &row[k]);
        if (!end || *end)
            row[k] = NAN;
    }
    if (!whole)
        error_input(error, text->path, line + 1,
                    "this row has %d cells, but the heading has %d; correct or delete it",
                    cells.count, table->names.count);
    string_list_clear(&cells);
    return whole;
}

/* A run may lack results, but not the values that it was given. */
static bool check_keys(const SweepSummary *summary, const Text *text, long line, Error *error)
{
    const DataTable *table = &summary->table;
    for (int key = 0; key < summary->key_count; key++)
        if (isnan(data_table_row(table, table->row_count - 1)[key]))
            return error_input(error, text->path, line + 1,
                               "%s is not a plain number in this row; correct or delete it",
                               table->names.items[key]);
    return true;
}

static bool read_summary(SweepSummary *summary, const Text *text, Error *error)
{
    const char *heading = text->line_count > 0 ? text->lines[0] : "";
    const char separator = heading[strcspn(heading, ",;\t")];
    split_cells(heading, separator, &summary->table.names);
    summary->key_count = data_table_find(&summary->table, "status");
    if (summary->key_count < 1)
        return error_input(error, text->path, 1,
                           "this is not the heading of a sweep, which has the keys and then "
                           "'status'; name a summary.csv that neksweep wrote");
    for (long line = 1; line < text->line_count; line++)
        if (*text->lines[line] && (!read_row(summary, text, line, separator, error) ||
                                   !check_keys(summary, text, line, error)))
            return false;
    return summary->table.row_count > 0 ||
           error_input(error, text->path, text->line_count,
                       "the file ends before its first run; it is cut off, so repeat the sweep");
}

double sweep_summary_cell(const SweepSummary *summary, int row, int column)
{
    return data_table_row(&summary->table, row)[column];
}

/* The first of the keys that have the most values. */
static int busiest_key(const SweepSummary *summary)
{
    int busiest = 0, maximum = 0;
    for (int key = 0; key < summary->key_count; key++) {
        int distinct = 0;
        for (int row = 0; row < summary->table.row_count; row++) {
            int earlier = 0;
            while (earlier < row && sweep_summary_cell(summary, earlier, key) !=
                                        sweep_summary_cell(summary, row, key))
                earlier++;
            distinct += earlier == row;
        }
        busiest = distinct > maximum ? key : busiest;
        maximum = distinct > maximum ? distinct : maximum;
    }
    return busiest;
}

SweepSummary *sweep_summary_read(const char *path, Error *error)
{
    SweepSummary *summary = NEW(SweepSummary);
    Text *text = text_read(path, error);
    const bool ok = text && read_summary(summary, text, error);
    text_destroy(text);
    if (!ok) {
        sweep_summary_destroy(summary);
        return NULL;
    }
    char *folder = path_folder(path);
    summary->title = string_copy(path_name(strcmp(folder, ".") == 0 ? path : folder));
    summary->path = string_copy(path);
    summary->against = busiest_key(summary);
    free(folder);
    return summary;
}

void sweep_summary_destroy(SweepSummary *summary)
{
    if (!summary)
        return;
    for (SummaryRun *run = summary->runs; run && run < summary->runs + summary->table.row_count;
         run++) {
        for (int k = 0; k < run->constant_count; k++)
            free((void *)run->constants[k].name);
        free(run->constants);
        free(run->folder);
    }
    free(summary->runs);
    data_table_clear(&summary->table);
    free(summary->path);
    free(summary->title);
    free(summary);
}

/* The one file with this extension in a folder, less that; or NULL. */
static char *find_stem(const char *folder, const char *extension)
{
    DIR *listing = opendir(folder);
    char *stem = NULL;
    int count = 0;
    for (const struct dirent *item; listing && (item = readdir(listing));)
        if (strcmp(path_extension(item->d_name), extension) == 0 && count++ == 0)
            stem = string_format("%s/%.*s", folder, (int)(strlen(item->d_name) - strlen(extension)),
                                 item->d_name);
    if (listing)
        closedir(listing);
    if (count == 1)
        return stem;
    free(stem);
    return NULL;
}

static bool read_constants(const SweepSummary *summary, SummaryRun *run, Error *error)
{
    char *folder = path_beside(summary->path, run->folder ? run->folder : ""), *stem = NULL;
    static const char *const extensions[] = {".done", PROVENANCE_ENDING, ".rea"};
    for (int k = 0; run->folder && !stem && k < COUNT_OF(extensions); k++)
        stem = find_stem(folder, extensions[k]);
    Dataset *dataset = stem ? dataset_open(stem, NULL, error) : NULL;
    if (dataset)
        dataset_find_session(dataset);
    const bool ok = dataset && dataset->has_parameters;
    if (ok) {
        const FormulaScope scope = dataset_constants(dataset, (FormulaScope){0});
        run->constants = (FormulaConstant *)scope.constants;
        run->constant_count = scope.constant_count;
        for (int k = 0; k < run->constant_count; k++)
            run->constants[k].name = string_copy(run->constants[k].name);
    } else if (dataset || !stem) {
        error_input(error, folder, 0,
                    "holds no run to give the session's constants and parameters; keep the runs' "
                    "folders beside the summary, or set the values with 'let'");
    }
    dataset_destroy(dataset);
    free(folder);
    free(stem);
    return ok;
}

bool sweep_summary_constants(SweepSummary *summary, int row, const FormulaScope *variables,
                             FormulaScope *scope, Error *error)
{
    SummaryRun *run = &summary->runs[row];
    if (!run->constants && !read_constants(summary, run, error))
        return false;
    const int first = variables->constant_count;
    FormulaConstant *all = NEW_ARRAY(FormulaConstant, first + run->constant_count);
    for (int k = 0; k < first + run->constant_count; k++)
        all[k] = k < first ? variables->constants[k] : run->constants[k - first];
    *scope = *variables;
    scope->constants = all;
    scope->constant_count += run->constant_count;
    return true;
}
