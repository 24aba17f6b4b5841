#include "postnek/plots/sweep_chart.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "base/text_number.h"
#include "gui/append.h"
#include "postnek/plots/page.h"
#include "postnek/quantities/columns.h"

typedef struct {
    SweepSummary *summary;
    const char *text;
    char *names, *remedy;
    Columns columns;
} Reading;

static Formula *compile(Reading *reading, const FormulaScope *scope, Error *error)
{
    const Vocabulary vocabulary = {
        .names = reading->names, .remedy = reading->remedy, .constants = scope};
    reading->columns = (Columns){.table_count = 1, .tables = &reading->summary->table};
    return columns_compile(&reading->columns, reading->text, &vocabulary, error);
}

static double evaluate_row(const Reading *reading, const Formula *formula, int row)
{
    const double *cells = data_table_row(&reading->summary->table, row);
    FormulaInput input = {0};
    double value = NAN;
    for (int slot = 0; slot < reading->columns.count; slot++) {
        input.array[VARIABLE_PS1 + slot] = cells + reading->columns.slots[slot];
        if (isnan(cells[reading->columns.slots[slot]]))
            return NAN;
    }
    formula_evaluate(formula, &input, 1, &value);
    return value;
}

/* For a formula that the columns and the variables do not explain; `error` says why not. */
static bool evaluate_with_runs(Reading *reading, const FormulaScope *variables, double *values,
                               Error *error)
{
    SweepSummary *summary = reading->summary;
    bool any = false;
    for (int row = 0; row < summary->table.row_count; row++) {
        FormulaScope scope;
        Error absent;
        values[row] = NAN;
        if (!sweep_summary_constants(summary, row, variables, &scope, &absent)) {
            if (!summary->runs[row].done)
                continue;
            if (!any)
                return error_append(error, "\n%s", absent.message);
            *error = absent;
            return false;
        }
        Error unknown;
        Formula *formula = compile(reading, &scope, &unknown);
        free((void *)scope.constants);
        if (!formula) {
            *error = unknown;
            return false;
        }
        values[row] = evaluate_row(reading, formula, row);
        formula_destroy(formula);
        any = true;
    }
    return any;
}

/* Fills values[row]. The runs' folders are read only if they are needed. */
static bool evaluate(const Post *post, const char *text, double *values, Error *error)
{
    const DataTable *table = &post->sweep->table;
    Reading reading = {.summary = post->sweep, .text = text};
    for (int k = 0; k < table->names.count; k++)
        string_append(&reading.names, "%s%s", k ? " " : "", table->names.items[k]);
    reading.remedy = string_format(
        "use the runs' constants and parameters, or the summary's columns, which are %s",
        reading.names);
    const FormulaScope variables = interpreter_scope(post->interpreter);
    Formula *formula = compile(&reading, &variables, error);
    const bool ok =
        !formula ? evaluate_with_runs(&reading, &variables, values, error)
                 : reading.columns.count > 0 ||
                       error_input(error, NULL, 0, "'%s' uses no column; %s", text, reading.remedy);
    for (int row = 0; formula && row < table->row_count; row++)
        values[row] = evaluate_row(&reading, formula, row);
    formula_destroy(formula);
    free(reading.names);
    free(reading.remedy);
    return ok;
}

bool sweep_check_formula(const Post *post, const char *text, Error *error)
{
    double *values = NEW_ARRAY(double, post->sweep->table.row_count);
    const bool ok = evaluate(post, text, values, error);
    free(values);
    return ok;
}

static bool is_error(const char *name)
{
    return text_find(name, "_error") != NULL;
}

/* The first error of a convergence table, or else the first result after the time. */
static const char *usual_quantity(const SweepSummary *summary)
{
    const StringList *names = &summary->table.names;
    for (int k = summary->key_count; k < names->count; k++)
        if (is_error(names->items[k]))
            return names->items[k];
    const int first = summary->key_count + 2;
    return first < names->count && !text_equal(names->items[first], "folder") ? names->items[first]
                                                                              : NULL;
}

/* The row's values of the keys but the one that runs along a curve. */
static Phrase curve_name(const SweepSummary *summary, int along, int row, const char *quantity)
{
    Phrase name = {""};
    for (int key = 0; key < summary->key_count; key++)
        if (key != along)
            name = phrase_format("%s%s%s=%.6g", name.text, *name.text ? " " : "",
                                 summary->table.names.items[key],
                                 sweep_summary_cell(summary, row, key));
    return *name.text ? name : phrase_format("%s", quantity);
}

/* The chart's row at x, which is added in its place if it is new. */
static double *row_at(DataTable *table, double x)
{
    int at = 0;
    while (at < table->row_count && data_table_row(table, at)[0] < x)
        at++;
    if (at < table->row_count && data_table_row(table, at)[0] == x)
        return data_table_row(table, at);
    data_table_add_row(table);
    double *row = data_table_row(table, at);
    const size_t columns = (size_t)table->names.count;
    memmove(row + columns, row, (size_t)(table->row_count - 1 - at) * columns * sizeof *row);
    for (size_t k = 0; k < columns; k++)
        row[k] = k == 0 ? x : NAN;
    return row;
}

/* The next row that differs from this one in one key alone, or -1. */
static int neighbour_of(const SweepSummary *summary, int row, int key)
{
    for (int other = row + 1; other < summary->table.row_count; other++) {
        bool alike = true;
        for (int k = 0; alike && k < summary->key_count; k++)
            alike = k == key ||
                    sweep_summary_cell(summary, row, k) == sweep_summary_cell(summary, other, k);
        if (alike)
            return other;
    }
    return -1;
}

/* A curve follows the key that moves x most. */
static int choose_key(const SweepSummary *summary, const double *places)
{
    int best = summary->against;
    double largest = 0;
    for (int key = 0; key < summary->key_count; key++) {
        double sum = 0, count = 0;
        for (int row = 0; row < summary->table.row_count; row++) {
            const int other = neighbour_of(summary, row, key);
            if (other >= 0 && isfinite(places[other] - places[row])) {
                sum += fabs(places[other] - places[row]);
                count++;
            }
        }
        if (sum > (1 + 1e-9) * largest * count) {
            largest = sum / count;
            best = key;
        }
    }
    return best;
}

/* Names the curves' columns, and returns that of each row: 0 for a run that is left out. */
static int *name_curves(const SweepSummary *summary, int along, const char *quantity,
                        const double *places, const double *heights, DataTable *table)
{
    int *columns = NEW_ARRAY(int, summary->table.row_count);
    for (int row = 0; row < summary->table.row_count; row++) {
        if (!isfinite(heights[row]) || !isfinite(places[row]))
            continue;
        const Phrase name = curve_name(summary, along, row, quantity);
        columns[row] = 1;
        while (columns[row] < table->names.count &&
               strcmp(table->names.items[columns[row]], name.text) != 0)
            columns[row]++;
        if (columns[row] == table->names.count)
            string_list_add(&table->names, string_copy(name.text));
    }
    return columns;
}

/* The rows are first those of the key's values. If the curves do not share their x in each of
 * those, they are given rows of their own, one curve after another. */
static void fill_curves(const SweepSummary *summary, int along, const char *quantity,
                        const double *places, const double *heights, DataTable *table)
{
    int *columns = name_curves(summary, along, quantity, places, heights, table);
    DataTable y = {.names = table->names}, x = {.names = table->names};
    for (int row = 0; row < summary->table.row_count; row++)
        if (columns[row] > 0) {
            row_at(&y, sweep_summary_cell(summary, row, along))[columns[row]] = heights[row];
            row_at(&x, sweep_summary_cell(summary, row, along))[columns[row]] = places[row];
        }
    const int count = table->names.count;
    bool shared = true;
    for (int k = 0; k < x.row_count; k++) {
        double *row = data_table_row(&x, k);
        row[0] = NAN;
        for (int column = 1; column < count; column++) {
            shared = shared && (isnan(row[0] + row[column]) || row[0] == row[column]);
            row[0] = isnan(row[column]) ? row[0] : row[column];
        }
    }
    for (int curve = shared ? 0 : 1; curve < (shared ? 1 : count); curve++)
        for (int k = 0; k < x.row_count; k++) {
            double *row = data_table_add_row(table);
            row[0] = data_table_row(&x, k)[curve];
            for (int column = 1; column < count; column++)
                row[column] = shared || column == curve ? data_table_row(&y, k)[column] : NAN;
        }
    free(x.values);
    free(y.values);
    free(columns);
}

static void choose_scales(const char *quantity, Chart *chart)
{
    const double wide = 100; /* a ratio of the values along x that calls for a logarithmic axis */
    const DataTable *table = &chart->table;
    double minimum = INFINITY, maximum = -INFINITY;
    bool positive = false;
    for (int row = 0; row < table->row_count; row++) {
        const double *values = data_table_row(table, row);
        minimum = fmin(minimum, values[0]);
        maximum = fmax(maximum, values[0]);
        for (int column = 1; column < table->names.count; column++)
            positive = positive || values[column] > 0;
    }
    chart->logarithmic_x = minimum > 0 && maximum >= wide * minimum;
    chart->logarithmic = positive && is_error(quantity);
}

bool chart_of_sweep(const Post *post, Chart *chart, Error *error)
{
    const SweepSummary *summary = post->sweep;
    const Layer *layer = &post->plot.layer;
    const char *quantity = *layer->quantity ? layer->quantity : usual_quantity(summary);
    if (!quantity)
        return error_input(error, summary->title, 0,
                           "the summary has no results; give the session probes or integrals, and "
                           "sweep again");
    const int key = *layer->course.against ? data_table_find(&summary->table, layer->course.against)
                                           : summary->against;
    const char *against = key >= 0 ? summary->table.names.items[key] : layer->course.against;
    double *heights = NEW_ARRAY(double, summary->table.row_count),
           *places = NEW_ARRAY(double, summary->table.row_count);
    const bool ok =
        evaluate(post, quantity, heights, error) && evaluate(post, against, places, error);
    string_list_add(&chart->table.names, string_copy(against));
    if (ok)
        fill_curves(summary,
                    key >= 0 && key < summary->key_count ? key : choose_key(summary, places),
                    quantity, places, heights, &chart->table);
    free(heights);
    free(places);
    if (!ok)
        return false;
    if (chart->table.row_count == 0)
        return error_input(error, summary->title, 0,
                           "no run has a value of both %s and %s; choose another column", quantity,
                           against);
    chart->first_curve = 1;
    chart->of_runs = true;
    chart->x_title = page_escaped(against);
    chart->y_title = *layer->label ? phrase_format("%s", layer->label) : page_escaped(quantity);
    if (chart->table.names.count == 2 && summary->key_count > 1)
        chart->caption = page_escaped(chart->table.names.items[1]);
    choose_scales(quantity, chart);
    return true;
}
