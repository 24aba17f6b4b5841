#include "gui/chart/graph.h"

#include <math.h>

#include "base/memory.h"

static const double SMALLEST_FRAME = 24;

static double scaled(const GraphAxis *axis, double value)
{
    return axis->logarithmic ? log10(value) : value;
}

static bool has_end(const GraphAxis *axis, int end)
{
    return axis->has_end[end] && isfinite(scaled(axis, axis->ends[end]));
}

/* Widens `range` to the points whose x is within `across`. Both are the data's own values. */
static void take_in(const Graph *graph, const Series *series, int a, const double across[2],
                    double range[2])
{
    const double floors[2] = {graph->axes[0].logarithmic ? 0 : -INFINITY,
                              graph->axes[series_y_axis(series)].logarithmic ? 0 : -INFINITY};
    for (int k = 0; k < series->count; k++) {
        const double x = series_value(series, k, 0), y = series_value(series, k, 1);
        if (!(x > floors[0] && y > floors[1] && x >= across[0] && x <= across[1] &&
              isfinite(x + y)))
            continue;
        const double value = a ? y : x, error = series_error(series, k, a > 0);
        const double low = value - error > floors[a > 0] ? value - error : value;
        range[0] = low < range[0] ? low : range[0];
        range[1] = value + error > range[1] ? value + error : range[1];
    }
}

static void find_extremes(const Graph *graph, int a, const double across[2], double range[2])
{
    range[0] = INFINITY;
    range[1] = -INFINITY;
    if (has_end(&graph->axes[a], 0) && has_end(&graph->axes[a], 1))
        return;
    for (int others = 0; others < 2 && range[0] > range[1]; others++)
        for (const Series *series = graph->series; series < graph->series + graph->count; series++)
            if (series->leaves_axes == others && (a == AXIS_X || a == series_y_axis(series)))
                take_in(graph, series, a, across, range);
    for (int end = 0; end < 2; end++)
        range[end] = scaled(&graph->axes[a], range[end]);
}

static void widen_if_empty(double range[2], bool logarithmic)
{
    const double size = fmax(fabs(range[0]), fabs(range[1]));
    if (!(range[0] <= range[1])) {
        range[0] = 0;
        range[1] = 1;
    } else if (range[1] - range[0] <= 1e-12 * size) {
        const double room = size > 0 && !logarithmic ? size / 10 : 1;
        range[0] -= room;
        range[1] += room;
    }
}

/* Lines run up to the frame's sides, but markers need room. */
static double margin_of(const Graph *graph, int a)
{
    bool marked = false;
    for (const Series *series = graph->series; series < graph->series + graph->count; series++)
        marked = marked || series->kind == CURVE_OF_RUNS || series->kind == CURVE_MEASURED;
    return a != AXIS_X ? 0.05 : marked ? 0.04 : 0;
}

static bool uses_axis(const Graph *graph, int a)
{
    for (int k = 0; k < graph->count; k++)
        if (series_y_axis(&graph->series[k]) == a)
            return true;
    return false;
}

void graph_choose_axes(const Graph *graph, Axis axes[GRAPH_AXES])
{
    double across[2] = {-INFINITY, INFINITY};
    for (int a = 0; a < GRAPH_AXES; a++) {
        const GraphAxis *axis = &graph->axes[a];
        double range[2];
        find_extremes(graph, a, across, range);
        widen_if_empty(range, axis->logarithmic);
        const bool limited = axis->logarithmic && axis->decades > 0;
        const double lowest = limited ? ceil(range[1]) - axis->decades : -INFINITY;
        const double margin = margin_of(graph, a) * (range[1] - fmax(range[0], lowest));
        range[0] = fmax(range[0] - margin, lowest);
        range[1] += margin;
        const double width = range[1] - range[0];
        for (int end = 0; end < 2; end++)
            range[end] = has_end(axis, end) ? scaled(axis, axis->ends[end]) : range[end];
        if (!(range[0] < range[1]) && has_end(axis, 0))
            range[1] = range[0] + width;
        else if (!(range[0] < range[1]))
            range[0] = range[1] - width;
        for (int end = 0; end < 2 && a == AXIS_X;
             end++) /* round-off must not lose a point at the end */
            across[end] =
                axis->logarithmic ? pow(10, range[end] + (end ? 1e-12 : -1e-12)) : range[end];
        axes[a] =
            (Axis){range[axis->reversed], range[!axis->reversed], axis->title, axis->logarithmic};
    }
    if (uses_axis(graph, AXIS_RIGHT) && !uses_axis(graph, AXIS_Y)) { /* no idle numbers */
        axes[AXIS_Y] = axes[AXIS_RIGHT];
        axes[AXIS_Y].title = graph->axes[AXIS_Y].title;
    }
}

void graph_fix_axes(Graph *graph)
{
    Axis axes[GRAPH_AXES];
    graph_choose_axes(graph, axes);
    for (int a = 0; a < GRAPH_AXES; a++)
        for (int end = 0; end < 2; end++) {
            GraphAxis *axis = &graph->axes[a];
            const double value = end != axis->reversed ? axes[a].high : axes[a].low;
            axis->has_end[end] = true;
            axis->ends[end] = axis->logarithmic ? pow(10, value) : value;
        }
}

/* A graph with its axes and styles settled. */
typedef struct {
    const Graph *graph;
    Axis axes[GRAPH_AXES];
    Series *series; /* [graph->count] */
} Settled;

static Settled settle(const Graph *graph)
{
    Settled settled = {.graph = graph, .series = NEW_ARRAY(Series, graph->count + 1)};
    StyleTurn turn = {0};
    graph_choose_axes(graph, settled.axes);
    for (int k = 0; k < graph->count; k++) {
        Series *series = &settled.series[k];
        *series = graph->series[k];
        series->style = curve_style_settle(series->style, series->kind, &turn);
    }
    return settled;
}

static Insets room_for_axes(const Settled *settled, cairo_t *cairo, double width, double height)
{
    const Axis *axes = settled->axes;
    Insets insets = axes_insets(cairo, &axes[AXIS_X], &axes[AXIS_Y], width, height);
    if (uses_axis(settled->graph, AXIS_RIGHT)) {
        const Insets other = axes_insets(cairo, &axes[AXIS_X], &axes[AXIS_RIGHT], width, height);
        insets.right = fmax(insets.right, other.left);
        insets.top = fmax(insets.top, other.top);
    }
    return insets;
}

static Legend legend_for(const Settled *settled, const LegendChoice *choice, cairo_t *cairo,
                         Box frame, Insets *insets)
{
    *insets = room_for_axes(settled, cairo, frame.width, frame.height);
    const double beside = uses_axis(settled->graph, AXIS_RIGHT) ? insets->right : 0;
    const Legend legend = legend_lay_out(choice, settled->series, settled->graph->count, cairo,
                                         frame, settled->axes, insets->bottom, beside);
    const Box box = legend.box;
    if (legend.place != LEGEND_OFF)
        *insets = (Insets){fmax(insets->left, frame.x - box.x),
                           fmax(insets->right, box.x + box.width - frame.x - frame.width),
                           fmax(insets->top, frame.y - box.y),
                           fmax(insets->bottom, box.y + box.height - frame.y - frame.height)};
    return legend;
}

Insets graph_insets(Graph *graph, cairo_t *cairo, double width, double height)
{
    const Settled settled = settle(graph);
    Insets insets = room_for_axes(&settled, cairo, width, height);
    for (int pass = 0; pass < 2; pass++) {
        const Box frame = {0, 0, fmax(width - insets.left - insets.right, SMALLEST_FRAME),
                           fmax(height - insets.top - insets.bottom, SMALLEST_FRAME)};
        graph->legend.place = legend_for(&settled, &graph->legend, cairo, frame, &insets).place;
    }
    free(settled.series);
    return insets;
}

void graph_draw(const Graph *graph, cairo_t *cairo, Box frame)
{
    const Settled settled = settle(graph);
    const Axis *axes = settled.axes;
    if (graph->grid)
        axes_draw_grid(cairo, frame, &axes[0], &axes[1]);
    axes_draw(cairo, frame, &axes[0], &axes[1], false);
    if (uses_axis(graph, AXIS_RIGHT))
        axes_draw_right(cairo, frame, &axes[AXIS_RIGHT]);
    for (int k = 0; k < graph->count; k++)
        series_draw(&settled.series[k], cairo, frame, SERIES_AXES(&settled.series[k], axes));
    Insets insets;
    const Legend legend = legend_for(&settled, &graph->legend, cairo, frame, &insets);
    legend_draw(&legend, settled.series, graph->count, cairo);
    free(settled.series);
}

Box graph_draw_within(const Graph *graph, cairo_t *cairo, Box room)
{
    Graph placed = *graph;
    graph_fix_axes(&placed);
    const Insets insets = graph_insets(&placed, cairo, room.width, room.height);
    const Box frame = {room.x + insets.left, room.y + insets.top,
                       fmax(room.width - insets.left - insets.right, SMALLEST_FRAME),
                       fmax(room.height - insets.top - insets.bottom, SMALLEST_FRAME)};
    graph_draw(&placed, cairo, frame);
    return frame;
}
