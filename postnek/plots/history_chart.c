#include "postnek/plots/history_chart.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "mesh/place.h"
#include "postnek/data/constants.h"
#include "postnek/plots/page.h"
#include "postnek/quantities/catalogue.h"
#include "postnek/quantities/columns.h"
#include "postnek/quantities/compile.h"
#include "postnek/quantities/functions.h"

typedef struct {
    const Post *post;
    const Station *station; /* whose columns bare names mean, or NULL */
    Columns columns;
    const FormulaScope *scope;
    StringList means; /* the values of those in the formula, as text */
} Selection;

static bool resolve_mean(Selection *selection, const char *name, const char *argument,
                         Meaning *meaning, Error *error);

/* The word for a stored quantity in a column's name. */
static Phrase column_word(const NamedQuantity *named, const char *name)
{
    if (!named)
        return phrase_format("ps%d", catalogue_scalar_number(name));
    return named == catalogue_find("temp")
               ? phrase_format("temp")
               : phrase_format("%.*s", (int)strcspn(named->names, " "), named->names);
}

/* Not from another point whose name differs only in its capitals. */
static bool select_at_station(Selection *selection, const char *word, Meaning *meaning,
                              Error *error)
{
    const Columns *columns = &selection->columns;
    const char *owner = selection->station->name;
    const size_t length = strlen(owner);
    for (const DataTable *table = columns->tables; table < columns->tables + columns->table_count;
         table++)
        for (int k = 0; k < table->names.count; k++) {
            const char *name = table->names.items[k];
            if (strncmp(name, owner, length) == 0 && name[length] == '.' &&
                text_equal(name + length + 1, word))
                return columns_select(&selection->columns, name, meaning, error);
        }
    return true;
}

static bool resolve(void *context, const char *name, const char *argument, Meaning *meaning,
                    Error *error)
{
    Selection *selection = context;
    const Station *station = selection->station;
    const Dataset *dataset = selection->post->dataset;
    const NamedQuantity *named = catalogue_find(name);
    if (argument && (text_equal(name, "mean") || text_equal(name, "rms")))
        return resolve_mean(selection, name, argument, meaning, error);
    if (named && named->yields && constants_find(selection->scope, name))
        return true;
    if (argument || !station || text_equal(name, "time"))
        return true;
    if (!select_at_station(selection, name, meaning, error))
        return false;
    const FieldInfo *info = dataset_model_field(dataset, name);
    if (meaning->slot < 0 && info)
        return select_at_station(selection, info->column, meaning, error);
    if (meaning->slot >= 0 || (!named && catalogue_scalar_number(name) == 0))
        return true;
    if (!select_at_station(selection, column_word(named, name).text, meaning, error))
        return false;
    if (meaning->slot >= 0)
        return true;
    if (named == catalogue_find("uz") && dataset->snapshot->dim == 2)
        meaning->definition = "0";
    else if (named && (named == catalogue_find("speed") || named == catalogue_find("velocity")))
        meaning->definition = named->definition;
    return meaning->definition ||
           error_input(error, phrase_format("%s.his", dataset->stem).text, 0,
                       "has no %s at %s; choose another quantity ('info' lists the columns)", name,
                       station->name);
}

static char *column_names(const Records *records)
{
    char *names = string_copy("");
    for (int file = 0; file < RECORD_FILES; file++)
        for (int k = 0; k < records->tables[file].names.count && k < 1000; k++) {
            char *longer = string_format("%s %s", records->tables[file].names.items[k], names);
            free(names);
            names = longer;
        }
    return names;
}

/* Formulas ------------------------------------------------------------------------------------- */

/* A formula's value in each row of one of the histories' tables. */
typedef struct {
    const DataTable *table; /* if set beforehand, the formula must keep to it */
    double *values;         /* [row], which the caller frees */
} Signal;

/* A row at the time when a run was continued is the earlier run's, unless it is the first. */
static int epoch_of(const Epoch *epochs, int count, const DataTable *table, int row)
{
    const double time = data_table_row(table, row)[0];
    while (count > 1 && time < epochs[count - 1].start + (row > 0 ? 1 : -1) * 1e-9 * fabs(time))
        count--;
    return count - 1;
}

static void evaluate_row(const Columns *columns, const Formula *formula, int row, double *value)
{
    const double *source = data_table_row(columns->table, row);
    FormulaInput input = {.time = source[0]};
    for (int slot = 0; slot < columns->count; slot++)
        input.array[VARIABLE_PS1 + slot] = source + columns->slots[slot];
    formula_evaluate(formula, &input, 1, value);
}

/* Each row has the constants of the run that wrote it. */
static bool evaluate(const Post *post, const Station *station, const char *text, Signal *signal,
                     Error *error)
{
    Dataset view = *post->dataset;
    Epoch *epochs = NULL;
    int count =
        origins_list_epochs(view.origins, view.snapshot->element_count, &view.assignments, &epochs);
    view.has_parameters |= count > 0;
    if (count == 0)
        epochs[count++] = (Epoch){0, view.session};
    char *names = column_names(&post->records);
    const bool is_time = text_equal(text, "time"); /* which alone would be taken for a column */
    bool ok = true;
    for (int epoch = count - 1; ok && epoch >= 0; epoch--) {
        view.session = epochs[epoch].session;
        const FormulaScope scope = dataset_constants(&view, interpreter_scope(post->interpreter));
        Selection selection = {post,
                               station,
                               {RECORD_FILES, post->records.tables, signal->table, 0, {0}},
                               &scope,
                               {0}};
        const Vocabulary vocabulary = {
            &selection, resolve, names, "'info' lists the history's columns", &scope, NULL};
        Formula *formula =
            columns_compile(&selection.columns, is_time ? "(time)" : text, &vocabulary, error);
        if (station)
            quantity_note_clashes(post->dataset, text, &scope);
        post_pass_on_note(post);
        const DataTable *table = signal->table = selection.columns.table;
        ok = formula && table &&
             (selection.columns.count + selection.means.count > 0 ||
              !formula_is_constant(formula, NULL));
        if (formula && !ok)
            error_input(error, NULL, 0, "'%s' uses no column of the history; 'info' lists them",
                        text);
        if (ok && !signal->values)
            signal->values = NEW_ARRAY(double, table->row_count + 1);
        for (int row = 0; ok && row < table->row_count; row++)
            if (epoch_of(epochs, count, table, row) == epoch)
                evaluate_row(&selection.columns, formula, row, &signal->values[row]);
        formula_destroy(formula);
        string_list_clear(&selection.means);
        free((void *)scope.constants);
    }
    free(names);
    free(epochs);
    return ok;
}

/* Means over time ------------------------------------------------------------------------------ */

static void usual_span(const Post *post, double span[2])
{
    const double *average = post->dataset->average_span;
    for (int k = 0; k < 2; k++)
        span[k] = post->plot.has_span       ? post->plot.span[k]
                  : average[0] < average[1] ? average[k]
                  : k                       ? INFINITY
                                            : -INFINITY;
}

/* By the trapezoidal rule, with the span's ends interpolated. Narrows it to the rows there are. */
static bool integrate(const Post *post, const Signal *signal, double span[2], Moments *moments,
                      Error *error)
{
    const DataTable *table = signal->table;
    const int rows = table ? table->row_count : 0;
    *moments = (Moments){0};
    if (rows > 0) {
        span[0] = fmax(span[0], table->values[0]);
        span[1] = fmin(span[1], data_table_row(table, table->row_count - 1)[0]);
    }
    if (rows == 1 && span[0] <= span[1])
        moments_add(moments, signal->values[0], 1, 1);
    for (int row = 1; row < rows; row++) {
        const double from = data_table_row(table, row - 1)[0], to = data_table_row(table, row)[0];
        const double ends[2] = {fmax(from, span[0]), fmin(to, span[1])},
                     *f = signal->values + row - 1;
        for (int k = 0; k < 2; k++)
            moments_add(moments, f[0] + (f[1] - f[0]) * (ends[k] - from) / (to - from), 1,
                        (ends[1] - ends[0]) / 2);
    }
    return moments->size > 0 ||
           error_input(error, phrase_format("%s.his", post->dataset->stem).text, 0,
                       "has no values in this span of time; try 'span all'");
}

static bool read_span(const Selection *selection, const char *rest, double span[2], Error *error)
{
    bool ok = true;
    for (int k = 0; ok && k < 2; k++) {
        const size_t length = *rest ? function_argument_length(++rest) : 0;
        char *text = text_trimmed_copy(rest, length);
        ok = constants_evaluate(selection->scope, text, &span[k], error);
        rest += length;
        free(text);
    }
    return (ok && !*rest && span[0] < span[1]) ||
           error_input(error, NULL, 0,
                       "a mean needs both ends of a span of time, the earlier first; write mean(f) "
                       "or mean(f, FROM, TO)");
}

static bool resolve_mean(Selection *selection, const char *name, const char *argument,
                         Meaning *meaning, Error *error)
{
    const size_t length = function_argument_length(argument);
    char *text = text_trimmed_copy(argument, length);
    Signal signal = {0};
    Moments moments;
    double span[2];
    usual_span(selection->post, span);
    const bool ok = (!argument[length] || read_span(selection, argument + length, span, error)) &&
                    evaluate(selection->post, selection->station, text, &signal, error) &&
                    integrate(selection->post, &signal, span, &moments, error);
    if (ok) {
        char *value = string_format("%.17e", text_equal(name, "rms") ? moments_rms(&moments)
                                                                     : moments_mean(&moments));
        string_list_add(&selection->means, value);
        meaning->definition = value;
        if (!selection->columns.table)
            selection->columns.table = signal.table;
    }
    free(signal.values);
    free(text);
    return ok;
}

/* Charts --------------------------------------------------------------------------------------- */

/* The one named; or else the nearest to the point; or else the first. NULL for a formula. */
static const Station *choose_station(const Post *post)
{
    const Plot *plot = &post->plot;
    if (*plot->history)
        return records_station(&post->records, plot->history);
    const Station *chosen = NULL;
    double nearest = INFINITY;
    for (int k = 0; k < post->records.station_count; k++) {
        const Station *station = &post->records.stations[k];
        const double distance = plot->has_point && station->located
                                    ? vector_distance(plot->point, station->position)
                                    : 1e300;
        if (distance < nearest) {
            chosen = station;
            nearest = distance;
        }
    }
    return chosen;
}

static void name_station_curves(const Post *post, const Station *station, Chart *chart)
{
    const Snapshot *snapshot = post->dataset->snapshot;
    const Layer *layer = &post->plot.layer;
    const bool all = layer->component == COMPONENT_AUTO &&
                     text_equal(layer_quantity(layer, snapshot), "velocity");
    for (int c = 0; c < (all ? snapshot->dim : 1); c++)
        string_list_add(&chart->table.names, string_copy((all ? layer_component(layer, snapshot, c)
                                                              : layer_scalar(layer, snapshot, NULL))
                                                             .text));
    chart->y_title = all ? phrase_format("Velocity") : layer_label(layer, snapshot);
    chart->place = page_escaped(station->name);
    chart->caption = phrase_format(
        "at %s %s", chart->place.text,
        station->located ? place_of_point(snapshot->dim, station->position.x).text : "");
}

static bool read_records(Post *post, Error *error)
{
    const Records *records = &post->records;
    if (!records_update(&post->records, post->dataset, error))
        return false;
    if (!post->has_window) /* which follows a run, and draws again and again */
        interpreter_remark(post->interpreter, records->doubt.text);
    return records->station_count + records->integrals.count > 0 ||
           error_input(error, phrase_format("%s.his", post->dataset->stem).text,
                       records->stamps[0] != 0,
                       "%s; give the session history points or probes in pre, and solve it",
                       records->stamps[0] == 0 ? "there is no such file" : "holds no histories");
}

/* Adds the curves' columns. Each one's name is its formula. */
static bool name_curves(const Post *post, const Station *station, Chart *chart, Error *error)
{
    if (station && post->plot.layer.derivative >= 0)
        return error_input(error, phrase_format("%s.his", post->dataset->stem).text, 0,
                           "holds no derivatives; use 'derivative off'");
    chart->first_curve = chart->table.names.count;
    if (station) {
        name_station_curves(post, station, chart);
    } else {
        const char *text =
            *post->plot.history ? post->plot.history : post->records.integrals.items[0];
        chart->y_title = page_escaped(text);
        string_list_add(&chart->table.names, string_copy(text));
    }
    if (*post->plot.layer.label)
        chart->y_title = phrase_format("%s", post->plot.layer.label);
    return true;
}

/* From the last column to the first, so that the curves choose the table. */
static bool fill_columns(const Post *post, const Station *station, Chart *chart, Error *error)
{
    const Plot *plot = &post->plot;
    DataTable *table = &chart->table;
    Signal signal = {0};
    bool ok = true;
    for (int column = table->names.count - 1; ok && column >= 0; column--) {
        ok = evaluate(post, station, table->names.items[column], &signal, error);
        if (!ok && column < chart->first_curve)
            error_append(error, "\nTo plot against the time, use 'against auto'");
        for (int k = 0, made = 0; ok && k < signal.table->row_count; k++) {
            const double time = data_table_row(signal.table, k)[0];
            if (plot->has_span && (time < plot->span[0] || time > plot->span[1]))
                continue;
            if (made == table->row_count)
                data_table_add_row(table);
            data_table_row(table, made++)[column] = signal.values[k];
        }
    }
    free(signal.values);
    return ok;
}

bool chart_of_history(Post *post, Chart *chart, Error *error)
{
    const Layer *layer = &post->plot.layer;
    const char *against = layer->course.against;
    if (!read_records(post, error))
        return false;
    const Station *station = choose_station(post);
    chart->span_applied =
        layer->format == FORMAT_HISTORY && *against && !text_equal(against, "time");
    if (chart->span_applied)
        string_list_add(&chart->table.names, string_copy(against));
    string_list_add(&chart->table.names, string_copy("time"));
    chart->x_title = page_escaped(chart->span_applied ? against : "Time");
    if (!name_curves(post, station, chart, error) || !fill_columns(post, station, chart, error))
        return false;
    return chart->table.row_count > 0 ||
           error_input(error, phrase_format("%s.his", post->dataset->stem).text,
                       !post->plot.has_span, "has no rows %s",
                       post->plot.has_span ? "in this span of time; try 'span all'"
                                           : "yet; wait for the run");
}

bool history_check_against(Post *post, const char *text, Error *error)
{
    if (!read_records(post, error))
        return false;
    const Station *station = choose_station(post);
    Signal signal = {0};
    Error unfit;
    /* A formula of the time alone names no table, and needs to be given one. */
    bool ok = evaluate(post, station, text, &signal, error);
    for (int file = 0; !ok && file < RECORD_FILES; file++) {
        signal.table = &post->records.tables[file];
        ok = !signal.values && signal.table->row_count > 0 &&
             evaluate(post, station, text, &signal, &unfit);
    }
    free(signal.values);
    return ok;
}

bool history_measure_curve(Post *post, Moments *moments, double span[2], Error *error)
{
    if (!read_records(post, error))
        return false;
    const Station *station = choose_station(post);
    Chart chart = {0};
    Signal signal = {0};
    usual_span(post, span);
    bool ok = name_curves(post, station, &chart, error);
    if (ok && chart.table.names.count == 1)
        ok = evaluate(post, station, chart.table.names.items[0], &signal, error) &&
             integrate(post, &signal, span, moments, error);
    else if (ok)
        ok = error_input(
            error, NULL, 0,
            "the history of the velocity has several curves; choose one, as with 'quantity ux'");
    free(signal.values);
    data_table_clear(&chart.table);
    return ok;
}
