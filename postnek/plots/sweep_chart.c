#include "postnek/plots/sweep_chart.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "base/text_number.h"
#include "postnek/quantities/columns.h"

/* Fills heights[row]. */
static bool evaluate(const Post *post, const char *text, double *heights, Error *error)
{
    const DataTable *table = &post->sweep->table;
    char names[ERROR_MESSAGE_SIZE] = "";
    for (int k = 0; k < table->names.count; k++)
        snprintf(names + strlen(names), sizeof names - strlen(names), "%s ", table->names.items[k]);
    const FormulaScope scope = interpreter_scope(post->interpreter);
    Columns columns = {.table_count = 1, .tables = table};
    char *remedy = string_format("the summary's columns are %s", names);
    Formula *formula = columns_compile(
        &columns, text, &(Vocabulary){.names = names, .remedy = remedy, .constants = &scope},
        error);
    const bool ok =
        formula &&
        (columns.count > 0 || error_input(error, NULL, 0, "'%s' uses no column; %s", text, remedy));
    for (int row = 0; ok && row < table->row_count; row++) {
        FormulaInput input = {0};
        bool known = true;
        for (int slot = 0; slot < columns.count; slot++) {
            input.array[VARIABLE_PS1 + slot] = data_table_row(table, row) + columns.slots[slot];
            known = known && !isnan(sweep_summary_cell(post->sweep, row, columns.slots[slot]));
        }
        heights[row] = NAN;
        if (known)
            formula_evaluate(formula, &input, 1, &heights[row]);
    }
    formula_destroy(formula);
    free(remedy);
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

/* The row's values of the keys that are not along x. */
static Phrase curve_name(const SweepSummary *summary, int row, const char *quantity)
{
    Phrase name = {""};
    for (int key = 0; key < summary->key_count; key++)
        if (key != summary->against)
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

static void fill_curves(const SweepSummary *summary, const char *quantity, const double *heights,
                        DataTable *table)
{
    string_list_add(&table->names, string_copy(summary->table.names.items[summary->against]));
    int *columns = NEW_ARRAY(int, summary->table.row_count); /* 0 for a run that is left out */
    for (int row = 0; row < summary->table.row_count; row++) {
        if (!isfinite(heights[row]) || isnan(sweep_summary_cell(summary, row, summary->against)))
            continue;
        const Phrase name = curve_name(summary, row, quantity);
        columns[row] = 1;
        while (columns[row] < table->names.count &&
               strcmp(table->names.items[columns[row]], name.text) != 0)
            columns[row]++;
        if (columns[row] == table->names.count)
            string_list_add(&table->names, string_copy(name.text));
    }
    for (int row = 0; row < summary->table.row_count; row++)
        if (columns[row] > 0)
            row_at(table, sweep_summary_cell(summary, row, summary->against))[columns[row]] =
                heights[row];
    free(columns);
}

static void choose_scales(const char *quantity, Chart *chart)
{
    const double wide = 100; /* a ratio of the key's values that calls for a logarithmic axis */
    const DataTable *table = &chart->table;
    const double minimum = table->values[0],
                 maximum = data_table_row(table, table->row_count - 1)[0];
    bool positive = false;
    for (int k = 0; k < table->row_count * table->names.count; k++)
        positive = positive || (k % table->names.count > 0 && table->values[k] > 0);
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
    double *heights = NEW_ARRAY(double, summary->table.row_count);
    const bool ok = evaluate(post, quantity, heights, error);
    if (ok)
        fill_curves(summary, quantity, heights, &chart->table);
    free(heights);
    if (!ok)
        return false;
    if (chart->table.row_count == 0)
        return error_input(error, summary->title, 0,
                           "no run has a value of %s; choose another column", quantity);
    chart->first_curve = 1;
    chart->of_runs = true;
    chart->x_title = phrase_format("%s", chart->table.names.items[0]);
    chart->y_title = phrase_format("%s", *layer->label ? layer->label : quantity);
    if (chart->table.names.count == 2 && summary->key_count > 1)
        chart->caption = phrase_format("%s", chart->table.names.items[1]);
    choose_scales(quantity, chart);
    return true;
}
