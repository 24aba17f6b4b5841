/* The amplitude spectrum of a history: a sine of amplitude a gives a peak of height a.
 *
 * The history is put on even steps, less its mean, under a Hann window, and padded with zeros. The
 * peak is placed by a parabola through the logarithms of its three highest points (Smith, Spectral
 * Audio Signal Processing, 2011). */
#include "postnek/plots/spectrum.h"

#include <fftw3.h>

#include "base/memory.h"
#include "base/text.h"
#include "postnek/quantities/columns.h"

enum { FEWEST_ROWS = 8, PADDING = 4 };

static const double SHOWN_DEPTH = 3e-4; /* of the peak: the chart ends where all is below this */

static double window(int k, int count)
{
    return 0.5 - 0.5 * cos(2 * M_PI * k / (count - 1));
}

/* Scaled so that the transform's modulus is the amplitude. */
static void prepare(const DataTable *history, int column, double step, double *even)
{
    const int count = history->row_count;
    const double start = data_table_row(history, 0)[0], weight = (count - 1) / 2.0;
    double mean = 0;
    for (int k = 0, row = 0; k < count; k++) {
        const double time = start + k * step;
        while (row < count - 2 && data_table_row(history, row + 1)[0] < time)
            row++;
        const double *a = data_table_row(history, row), *b = data_table_row(history, row + 1);
        even[k] = a[column] + (b[column] - a[column]) * (time - a[0]) / (b[0] - a[0]);
        mean += window(k, count) * even[k] / weight;
    }
    for (int k = 0; k < count; k++)
        even[k] = (even[k] - mean) * window(k, count) * 2 / weight;
}

static void find_peak(Chart *chart)
{
    const DataTable *table = &chart->table;
    const int columns = table->names.count;
    double highest = 0;
    for (int row = 1; row + 1 < table->row_count; row++)
        for (int column = 1; column < columns; column++) {
            const double *at = data_table_row(table, row) + column;
            if (*at > highest) {
                const double below = log(at[-columns] / *at), above = log(at[columns] / *at);
                const double shift =
                    below < 0 && above < 0 ? 0.5 * (below - above) / (below + above) : 0;
                chart->result = (row + shift) * data_table_row(table, 1)[0];
                highest = *at;
            }
            if (*at > SHOWN_DEPTH * highest)
                chart->x_end = 1.2 * at[-column];
        }
}

bool chart_to_spectrum(Chart *chart, Error *error)
{
    DataTable history = chart->table;
    const int count = history.row_count;
    if (count < FEWEST_ROWS)
        return error_input(
            error, NULL, 0,
            "a spectrum needs %d rows of history, and there are %d; widen the span or run longer",
            FEWEST_ROWS, count);
    const double step = (data_table_row(&history, count - 1)[0] - history.values[0]) / (count - 1);
    size_t size = 1;
    while (size < PADDING * (size_t)count)
        size *= 2;
    chart->table = (DataTable){.names = history.names};
    for (size_t k = 0; k <= size / 2; k++)
        data_table_add_row(&chart->table)[0] = (double)k / ((double)size * step);
    double *even = NEW_ARRAY(double, size);
    fftw_complex *modes = NEW_ARRAY(fftw_complex, size / 2 + 1);
    fftw_plan plan = fftw_plan_dft_r2c_1d((int)size, even, modes, FFTW_ESTIMATE);
    for (int column = 1; column < history.names.count; column++) {
        prepare(&history, column, step, even);
        fftw_execute(plan);
        for (int k = 0; k < chart->table.row_count; k++)
            data_table_row(&chart->table, k)[column] = hypot(modes[k][0], modes[k][1]);
    }
    fftw_destroy_plan(plan);
    free(even);
    free(modes);
    free(history.values);
    free(chart->table.names.items[0]);
    chart->table.names.items[0] = string_copy("frequency");
    chart->x_title = phrase_format("Frequency");
    chart->y_title = phrase_format("%s: amplitude", chart->y_title.text);
    chart->logarithmic = true;
    chart->result_name = "frequency";
    find_peak(chart);
    return true;
}

bool spectrum_takes(const char *against)
{
    return text_find(against, "frequency") != NULL;
}

bool spectrum_put_against(const Post *post, const char *against, Chart *chart, Error *error)
{
    DataTable *table = &chart->table;
    const DataTable frequencies = {.names = {1, table->names.items}};
    const FormulaScope scope = post_constants(post);
    const Vocabulary vocabulary = {.names = "frequency",
                                   .constants = &scope,
                                   .remedy = "a spectrum has the frequency, and constants"};
    Columns columns = {.table_count = 1, .tables = &frequencies};
    Formula *formula = columns_compile(&columns, against, &vocabulary, error);
    free((void *)scope.constants);
    if (!formula)
        return false;
    for (int row = -1; row < table->row_count; row++) {
        double *x = row < 0 ? &chart->x_end : data_table_row(table, row);
        FormulaInput input = {0};
        for (int slot = 0; slot < columns.count; slot++)
            input.array[VARIABLE_PS1 + slot] = x;
        formula_evaluate(formula, &input, 1, x);
    }
    formula_destroy(formula);
    if (table->values[0] >= data_table_row(table, 1)[0]) /* a period, say */
        chart->x_end = 0;
    free(table->names.items[0]);
    table->names.items[0] = string_copy(against);
    chart->x_title = phrase_format("%s", against);
    return true;
}
