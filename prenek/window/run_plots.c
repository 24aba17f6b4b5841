/* Columns of one quantity, such as near.ux and far.ux, share a panel. */
#include "prenek/window/run_plots.h"

#include <string.h>

#include "gui/chart/graph.h"
#include "prenek/window/paragraph.h"

enum { USUAL_QUANTITIES = 5, USUAL_CURVES = 6 }; /* in all, and in a panel */

static const double NARROWEST = 270, LOWEST = 140; /* of a panel */
static const double OPENING = 0.05;                /* the share of a run that is its start */

/* Those that tell most come first. The parts of a force, areas and the like are left out. */
static const char *const usual[] = {"fx",    "fy",       "nusselt",   "temp", "ux",
                                    "uy",    "uz",       "bulk_temp", "ps1",  "age",
                                    "force", "pressure", "flow",      "fz",   "mean_pressure",
                                    "heat",  "torque"};

static const char *quantity_of(const RunTable *history, int column)
{
    const char *name = history->names.items[column], *dot = strrchr(name, '.');
    return dot ? dot + 1 : name;
}

/* How many columns before `end` are of this quantity. */
static int count_of(const RunTable *history, const char *quantity, int end)
{
    int count = 0;
    for (int k = 1; k < end; k++)
        count += strcmp(quantity_of(history, k), quantity) == 0;
    return count;
}

static bool is_usual(const RunTable *history, int column, bool listed)
{
    const char *quantity = quantity_of(history, column);
    int before = 0, k = 0;
    for (; k < COUNT_OF(usual) && strcmp(usual[k], quantity) != 0; k++)
        before += count_of(history, usual[k], history->names.count) > 0;
    return (k < COUNT_OF(usual) ? listed || before < USUAL_QUANTITIES
                                : before == 0 && column <= USUAL_QUANTITIES) &&
           count_of(history, quantity, column) < USUAL_CURVES;
}

bool plot_choice_has(const PlotChoice *choice, const RunTable *history, int column)
{
    for (int k = 0; k < choice->columns.count; k++)
        if (strcmp(choice->columns.items[k], history->names.items[column]) == 0)
            return true;
    return !choice->by_hand && is_usual(history, column, choice->listed);
}

void plot_choice_set(PlotChoice *choice, const RunTable *history, int column, bool shown)
{
    StringList columns = {0};
    for (int k = 1; k < history->names.count; k++)
        if (k == column ? shown : plot_choice_has(choice, history, k))
            string_list_add(&columns, string_copy(history->names.items[k]));
    plot_choice_clear(choice);
    choice->by_hand = true;
    choice->columns = columns;
}

void plot_choice_clear(PlotChoice *choice)
{
    string_list_clear(&choice->columns);
    choice->by_hand = false;
}

/* An impulsive start gives forces and pressures a spike that would flatten all the rest. */
static void look_past_start(Graph *graph)
{
    double low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY}; /* [all, later] */
    for (const Series *each = graph->series; each < graph->series + graph->count; each++) {
        const double first = series_value(each, 0, 0),
                     last = series_value(each, each->count - 1, 0);
        for (int k = 0; k < each->count; k++) {
            const double y = series_value(each, k, 1);
            const bool later = series_value(each, k, 0) > first + OPENING * (last - first);
            for (int part = 0; part <= later && isfinite(y); part++) {
                low[part] = fmin(low[part], y);
                high[part] = fmax(high[part], y);
            }
        }
    }
    const double room = fmax(high[1] - low[1], 1e-3 * fabs(high[1]));
    if (graph->series->count < 20 || !(room > 0) || high[0] - low[0] < 10 * room)
        return;
    GraphAxis *axis = &graph->axes[1];
    axis->has_end[0] = low[0] < low[1] - room;
    axis->has_end[1] = high[0] > high[1] + room;
    axis->ends[0] = low[1] - room;
    axis->ends[1] = high[1] + room;
}

/* Of the columns with wanted[column]; all if that is NULL. */
static void draw_curves(const RunTable *curves, const bool *wanted, Graph graph, cairo_t *cairo,
                        Box box)
{
    Series *series = NEW_ARRAY(Series, curves->names.count);
    StringList labels = {0};
    for (int k = 1; k < curves->names.count; k++) {
        if (wanted && !wanted[k])
            continue;
        string_list_add(&labels, canvas_label_escape(curves->names.items[k]));
        series[graph.count++] =
            (Series){curves->row_count, curves->names.count, curves->values, curves->values + k,
                     .label = labels.items[labels.count - 1]};
    }
    graph.series = series;
    graph.grid = true;
    if (!graph.axes[1].logarithmic)
        look_past_start(&graph);
    cairo_save(cairo);
    cairo_set_font_size(cairo, 11);
    graph_draw_within(&graph, cairo, box);
    cairo_restore(cairo);
    string_list_clear(&labels);
    free(series);
}

static void write_note(cairo_t *cairo, const char *text, Box box)
{
    cairo_set_font_size(cairo, 12);
    canvas_colour(cairo, COLOUR_MUTED);
    paragraph_paint(cairo, text, (Box){box.x + 16, box.y + 16, box.width - 32, 0}, 18);
}

static void draw_residuals(const Runner *runner, cairo_t *cairo, Box box)
{
    const RunTable *residuals = &runner->feed.residuals;
    if (residuals->row_count == 0) {
        write_note(cairo,
                   runner_is_active(runner) ? "The residuals appear after the first steps."
                                            : "The log of this run has no residuals.",
                   box);
        return;
    }
    const bool steady = strcmp(residuals->names.items[0], "iteration") == 0;
    draw_curves(residuals, NULL,
                (Graph){.axes = {{.title = steady ? "Iteration" : "Time"},
                                 {.title = steady ? "Residual" : "Rate of change",
                                  .logarithmic = true,
                                  .decades = 16}}},
                cairo, box);
}

/* A steady run has one row, at its end. */
static void list_values(const RunTable *history, const bool *shown, cairo_t *cairo, Box box)
{
    double y = box.y + 24;
    cairo_set_font_size(cairo, 12);
    canvas_colour(cairo, COLOUR_MUTED);
    canvas_text(cairo, box.x + 24, y, 0, 0.5, "Probes and integrals");
    for (int k = 1; k < history->names.count; k++) {
        if (!shown[k])
            continue;
        y += 20;
        const bool last = y + 40 > box.y + box.height;
        canvas_colour(cairo, COLOUR_INK);
        canvas_text(cairo, box.x + 24, y, 0, 0.5,
                    last ? "The history file has the rest." : history->names.items[k]);
        if (last)
            break;
        canvas_text(cairo, box.x + fmin(box.width - 16, 340), y, 1, 0.5,
                    phrase_format("%.7g", run_table_last(history)[k]).text);
    }
}

/* Moves the columns of the first quantity that is left from `shown` to `panel`, and returns its
 * name; NULL if there is none. */
static const char *take_quantity(const RunTable *history, bool *shown, bool *panel)
{
    const char *quantity = NULL;
    for (int k = 1; k < history->names.count; k++) {
        quantity = !quantity && shown[k] ? quantity_of(history, k) : quantity;
        panel[k] = shown[k] && strcmp(quantity, quantity_of(history, k)) == 0;
        shown[k] &= !panel[k];
    }
    return quantity;
}

typedef struct {
    int across, down;
    double width, height; /* of each */
} Panels;

/* As many of `count` as fit, each as near to 3 by 2 as may be. */
static Panels arrange(int count, double width, double height)
{
    const int most_across = (int)fmax(1, width / NARROWEST),
              most_down = (int)fmax(1, height / LOWEST);
    Panels best = {most_across, most_down, width / most_across, height / most_down};
    double largest = 0;
    for (int across = 1; across <= most_across; across++) {
        const int down = (count + across - 1) / across;
        const double size = fmin(width / across / 1.5, height / down);
        if (down <= most_down && size > largest) {
            largest = size;
            best = (Panels){across, down, width / across, height / down};
        }
    }
    return best;
}

static Box panel_box(const Panels *panels, int index)
{
    const int row = index / panels->across;
    return (Box){index % panels->across * panels->width + 6, row * panels->height + 6,
                 panels->width - 12, panels->height - 10};
}

static int count_quantities(const RunTable *history, const bool *shown)
{
    int count = 0;
    for (int k = 1; k < history->names.count; k++) {
        bool first = shown[k];
        for (int before = 1; first && before < k; before++)
            first = !shown[before] ||
                    strcmp(quantity_of(history, before), quantity_of(history, k)) != 0;
        count += first;
    }
    return count;
}

/* Returns how many quantities found no room. */
static int draw_histories(const RunTable *history, bool *shown, const Panels *panels,
                          cairo_t *cairo)
{
    bool *panel = NEW_ARRAY(bool, history->names.count);
    int left_out = 0, index = 1;
    for (const char *quantity = NULL; (quantity = take_quantity(history, shown, panel)); index++) {
        char *title = canvas_label_escape(quantity);
        if (index < panels->across * panels->down)
            draw_curves(history, panel, (Graph){.axes = {{.title = "Time"}, {.title = title}}},
                        cairo, panel_box(panels, index));
        else
            left_out++;
        free(title);
    }
    free(panel);
    return left_out;
}

void run_plots_paint(const Runner *runner, const PlotChoice *choice, cairo_t *cairo, double width,
                     double height)
{
    const RunTable *history = &runner->feed.history;
    if (runner->phase == PHASE_NONE || (runner->phase == PHASE_REFUSED && !runner->continues)) {
        write_note(cairo, "Press Run. The residuals, probes and integrals are then plotted here.",
                   (Box){0, 0, width, height});
        return;
    }
    bool *shown = NEW_ARRAY(bool, history->names.count);
    for (int k = 1; k < history->names.count && history->row_count > 0; k++)
        shown[k] = plot_choice_has(choice, history, k);
    const int quantities = count_quantities(history, shown);
    const bool listed = quantities > 0 && choice->listed;
    const double footer = 20;
    const Panels panels = arrange(1 + (listed ? 1 : quantities), width, height - footer);
    draw_residuals(runner, cairo, panel_box(&panels, 0));
    if (listed && panels.across * panels.down > 1)
        list_values(history, shown, cairo, panel_box(&panels, 1));
    const int left_out = listed ? 0 : draw_histories(history, shown, &panels, cairo);
    free(shown);
    Phrase note = {""};
    if (left_out > 0)
        note = phrase_format("No room for %d more: switch some off at the left.", left_out);
    else if (history->names.count < 2 && runner->feed.advancing)
        note =
            phrase_format("%s", runner_is_active(runner) && !runner->settings.transient
                                    ? "Any probes and integrals are listed at the end."
                                    : "Add probes and integrals under Options to see them here.");
    cairo_set_font_size(cairo, 11);
    canvas_colour(cairo, COLOUR_MUTED);
    canvas_text(cairo, 12, height - footer / 2, 0, 0.5, note.text);
}
