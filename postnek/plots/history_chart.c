#include "postnek/plots/history_chart.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "mesh/place.h"
#include "postnek/quantities/catalogue.h"
#include "postnek/quantities/columns.h"

typedef struct {
    const Post *post;
    const Station *station; /* whose columns bare names mean, or NULL */
    Columns columns;
} Selection;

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

/* Fills a column of the chart, first making its rows if it has none. */
static void evaluate(const Plot *plot, const Columns *columns, const Formula *formula, Chart *chart,
                     int column)
{
    const bool first = chart->table.row_count == 0;
    for (int k = 0, made = 0; k < columns->table->row_count; k++) {
        const double *source = data_table_row(columns->table, k);
        if (plot->has_span && (source[0] < plot->span[0] || source[0] > plot->span[1]))
            continue;
        FormulaInput input = {.time = source[0]};
        for (int slot = 0; slot < columns->count; slot++)
            input.array[VARIABLE_PS1 + slot] = source + columns->slots[slot];
        double *row =
            first ? data_table_add_row(&chart->table) : data_table_row(&chart->table, made++);
        row[0] = source[0];
        formula_evaluate(formula, &input, 1, row + column);
    }
}

/* Each curve's name is its formula. */
static bool fill_curves(const Post *post, const Station *station, Chart *chart, Error *error)
{
    const FormulaScope scope = post_constants(post);
    char *names = column_names(&post->records);
    Selection selection = {
        .post = post,
        .station = station,
        .columns = {.table_count = RECORD_FILES, .tables = post->records.tables}};
    const Vocabulary vocabulary = {&selection, resolve, names, "'info' lists the history's columns",
                                   &scope,     NULL};
    bool ok = true;
    for (int column = 1; ok && column < chart->table.names.count; column++) {
        const char *text = chart->table.names.items[column];
        Formula *formula = columns_compile(&selection.columns, text, &vocabulary, error);
        ok =
            formula && (selection.columns.table ||
                        error_input(error, NULL, 0,
                                    "'%s' uses no column of the history; 'info' lists them", text));
        if (ok && selection.columns.table)
            evaluate(&post->plot, &selection.columns, formula, chart, column);
        formula_destroy(formula);
    }
    free(names);
    free((void *)scope.constants);
    return ok;
}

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
    chart->caption = phrase_format(
        "at %s %s", station->name,
        station->located ? place_of_point(snapshot->dim, station->position.x).text : "");
}

bool chart_of_history(Post *post, Chart *chart, Error *error)
{
    const Records *records = &post->records;
    const Phrase path = phrase_format("%s.his", post->dataset->stem);
    if (!records_update(&post->records, post->dataset, error))
        return false;
    if (!post->has_window) /* which follows a run, and draws again and again */
        interpreter_remark(post->interpreter, records->doubt.text);
    if (records->station_count + records->integrals.count == 0)
        return error_input(error, path.text, records->stamps[0] != 0,
                           "%s; give the session history points or probes in pre, and solve it",
                           records->stamps[0] == 0 ? "there is no such file"
                                                   : "holds no histories");
    const Station *station = choose_station(post);
    string_list_add(&chart->table.names, string_copy("time"));
    chart->first_curve = 1;
    chart->x_title = phrase_format("Time");
    if (station && post->plot.layer.derivative >= 0)
        return error_input(error, path.text, 0, "holds no derivatives; use 'derivative off'");
    if (station) {
        name_station_curves(post, station, chart);
    } else {
        const char *text = *post->plot.history ? post->plot.history : records->integrals.items[0];
        chart->y_title = phrase_format("%s", text);
        string_list_add(&chart->table.names, string_copy(text));
    }
    if (*post->plot.layer.label)
        chart->y_title = phrase_format("%s", post->plot.layer.label);
    if (!fill_curves(post, station, chart, error))
        return false;
    return chart->table.row_count > 0 ||
           error_input(error, path.text, !post->plot.has_span, "has no rows %s",
                       post->plot.has_span ? "in this span of time; try 'span all'"
                                           : "yet; wait for the run");
}
