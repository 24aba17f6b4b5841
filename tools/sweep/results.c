/* What the runs found: the last row of each history and, over NORDER, how the results converge. */
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "results/field_values.h"
#include "tools/sweep/sweep.h"

double run_result(const Run *run, int column)
{
    return run->state == RUN_DONE && column < run->result_count ? run->results[column] : NAN;
}

const char *run_verdict(const Run *run)
{
    if (run->state == RUN_FAILED)
        return outcome_name(OUTCOME_FAILED);
    return run->state == RUN_DONE && run->judged ? outcome_name(run->outcome) : "";
}

/* Takes over `name`. */
static void put_result(Sweep *sweep, Run *run, char *name, double value)
{
    int column = 0;
    while (column < sweep->columns.count && strcmp(sweep->columns.items[column], name) != 0)
        column++;
    if (column == sweep->columns.count)
        string_list_add(&sweep->columns, name);
    else
        free(name);
    for (; run->result_count <= column; run->result_count++) {
        run->results = memory_grow(run->results, (size_t)run->result_count, sizeof(double));
        run->results[run->result_count] = NAN;
    }
    run->results[column] = value;
}

static bool take_row(Sweep *sweep, Run *run, const char *names, const char *row)
{
    while (*(names = text_skip_blanks(names))) {
        char *end = NULL;
        const double value = strtod(row, &end); /* which may be a NaN */
        const size_t length = strcspn(names, " \t");
        if (end == row)
            return false;
        put_result(sweep, run, text_trimmed_copy(names, length), value);
        names += length;
        row = end;
    }
    return true;
}

bool sweep_collect(Sweep *sweep, Run *run, Error *error)
{
    Error absent;
    run->judged = summary_read(run->stem, &run->outcome, &run->warnings, &absent);
    char *path = string_format("%s.his", run->stem);
    Text *text = text_read(path, error);
    const bool ok =
        text && ((text->line_count > 1 && !text->unended && *text->lines[0] == '#' &&
                  take_row(sweep, run, text->lines[0] + 1, text->lines[text->line_count - 1])) ||
                 error_input(error, path, text->line_count > 0 ? text->line_count : 1,
                             "the history does not end with a whole row; delete the run's folder, "
                             "and sweep again"));
    text_destroy(text);
    free(path);
    return ok;
}

static FieldValues *read_fields(const Run *run, int norder, Error *error)
{
    char *path = field_latest_path(run->stem);
    FieldFile *file = field_file_open(path, 0, error);
    FieldValues *dump = file ? field_values_read(file, norder, error) : NULL;
    field_file_close(file);
    free(path);
    return dump;
}

static char *error_name(int quantity)
{
    static const char *const names[] = {[STORED_VELOCITY] = "velocity",
                                        [STORED_PRESSURE] = "pressure",
                                        [STORED_TEMPERATURE] = "temperature"};
    return quantity < STORED_SCALAR ? string_format("%s_error", names[quantity])
                                    : string_format("scalar%d_error", quantity - STORED_SCALAR + 1);
}

/* The largest difference in any component, at the nodes of the finest run. */
static bool compare_fields(Sweep *sweep, Run *run, const FieldValues *finest, Error *error)
{
    const FieldHeader *header = &finest->header;
    FieldValues *dump = read_fields(run, header->n, error);
    if (!dump)
        return false;
    const bool alike =
        dump->header.dim == header->dim && dump->header.element_count == header->element_count;
    for (int quantity = STORED_VELOCITY; alike && quantity < MAX_STORED; quantity++) {
        if (!header->has[quantity] || !dump->header.has[quantity])
            continue;
        const size_t count = (size_t)header->element_count * field_header_nodes(header) *
                             field_header_components(header, quantity);
        const double *own = field_values_at(dump, quantity, 0, 0);
        const double *best = field_values_at(finest, quantity, 0, 0);
        double largest = 0;
        for (size_t k = 0; k < count; k++)
            largest = fmax(largest, fabs(own[k] - best[k]));
        put_result(sweep, run, error_name(quantity), largest);
    }
    field_values_destroy(dump);
    return true;
}

/* A history node is a node of the grid, so it moves when NORDER changes. */
static bool is_history_node(const Sweep *sweep, const char *column)
{
    char *end = NULL;
    return text_starts_with(column, "point") &&
           strtol(column + strlen("point"), &end, 10) <= sweep->history_nodes && *end == '.';
}

static void compare_columns(Sweep *sweep, Run *run, const Run *finest, int measured)
{
    for (int column = 0; column < measured; column++) {
        const char *name = sweep->columns.items[column];
        const double difference = fabs(run_result(run, column) - run_result(finest, column));
        if (strcmp(name, "time") != 0 && !is_history_node(sweep, name))
            put_result(sweep, run, string_format("%s_error", name), difference);
    }
}

/* Compares the runs that differ from `first` in that key alone. */
static bool compare_family(Sweep *sweep, Run *first, int key, int measured, Error *error)
{
    const int stride = sweep_stride(sweep, key), span = stride * sweep->keys[key].values.count;
    const Run *finest = NULL;
    for (int k = 0; k < span; k += stride)
        if (first[k].state == RUN_DONE && (!finest || first[k].numbers[key] > finest->numbers[key]))
            finest = &first[k];
    if (!finest)
        return true;
    FieldValues *fields = read_fields(finest, 0, error);
    bool ok = fields != NULL;
    for (int k = 0; ok && k < span; k += stride) {
        if (first[k].state != RUN_DONE || &first[k] == finest)
            continue;
        ok = compare_fields(sweep, &first[k], fields, error);
        compare_columns(sweep, &first[k], finest, measured);
    }
    field_values_destroy(fields);
    return ok;
}

bool sweep_compare_orders(Sweep *sweep, Error *error)
{
    const int measured = sweep->columns.count;
    bool ok = true;
    for (int key = 0; key < sweep->key_count; key++) {
        const int count = sweep->keys[key].values.count;
        if (count < 2 || parameter_number(sweep->keys[key].name) != parameter_number("NORDER"))
            continue;
        for (int index = 0; ok && index < sweep->run_count; index++)
            if (index / sweep_stride(sweep, key) % count == 0)
                ok = compare_family(sweep, &sweep->runs[index], key, measured, error);
    }
    return ok;
}
