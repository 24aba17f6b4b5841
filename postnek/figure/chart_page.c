#include "postnek/figure/chart_page.h"

#include <string.h>

#include "base/memory.h"
#include "gui/lettering/tex.h"
#include "postnek/plots/page.h"

enum { FORMULA_POINTS = 401, LONGEST_JOINED = 48 };

/* The computed curves choose the axes; or else the measured ones; or else the formulas. */
static int rank_of(const HeldCurve *curve)
{
    return curve->kind == CURVE_REFERENCE ? 2 : curve->kind == CURVE_MEASURED;
}

static bool is_on_axis(const ShownCurve *shown, int axis)
{
    return axis == AXIS_X || (axis == AXIS_RIGHT) == (shown->choice.style.side == CURVE_SIDE_RIGHT);
}

static const HeldCurve *leading_curve(const CurveSet *set, int axis)
{
    for (int rank = 0; rank <= 2; rank++)
        for (int k = 0; k < set->count; k++)
            if (rank_of(set->shown[k].curve) == rank && is_on_axis(&set->shown[k], axis))
                return set->shown[k].curve;
    return NULL;
}

/* The curves' titles, each once. Where one quantity has several, or they are many, they are
 * left to the legend. */
static Phrase joined_title(const CurveSet *set, const HeldCurve *leader, int axis)
{
    const int a = axis != AXIS_X;
    Phrase title = {""};
    int count = 0;
    bool one_name = true;
    for (int k = 0; k < set->count; k++) {
        const HeldCurve *curve = set->shown[k].curve;
        bool fresh = rank_of(curve) == rank_of(leader) && is_on_axis(&set->shown[k], axis);
        one_name = one_name && (!fresh || strcmp(curve->names[a].text, leader->names[a].text) == 0);
        for (int earlier = 0; fresh && earlier < k; earlier++)
            fresh = rank_of(set->shown[earlier].curve) != rank_of(leader) ||
                    !is_on_axis(&set->shown[earlier], axis) ||
                    strcmp(set->shown[earlier].curve->titles[a].text, curve->titles[a].text) != 0;
        if (fresh)
            title = phrase_format("%s%s%s", title.text, count++ ? "; " : "", curve->titles[a].text);
    }
    return count > 1 && one_name                              ? page_escaped(leader->names[a].text)
           : count > 1 && strlen(title.text) > LONGEST_JOINED ? (Phrase){""}
                                                              : title;
}

/* The x-axis spans the curves' own ends, if the present plot has them or all curves do. */
static void join_ends(const CurveSet *set, const HeldCurve *leader, GraphAxis *x)
{
    for (int end = 0; end < 2; end++) {
        bool all = true;
        for (int k = 0; k < set->count; k++) {
            const HeldCurve *curve = set->shown[k].curve;
            all = all && (curve->has_end[end] || rank_of(curve) != rank_of(leader));
            if (!curve->has_end[end])
                continue;
            x->ends[end] = x->has_end[end] ? (end ? fmax : fmin)(x->ends[end], curve->ends[end])
                                           : curve->ends[end];
            x->has_end[end] = true;
        }
        x->has_end[end] &= all || (set->own_count > 0 && set->own[0]->has_end[0]);
    }
}

static void choose_axes(ChartPage *page)
{
    const Plot *plot = &page->post->plot;
    const ChartChoice *choice = &plot->chart;
    const HeldCurve *leader = leading_curve(&page->set, AXIS_X);
    GraphAxis *axes = page->graph.axes;
    if (leader)
        join_ends(&page->set, leader, &axes[0]);
    if (curves_held(plot) == 0 && plot->layer.colours.has_range)
        axes[plot->layer.curve.style.side == CURVE_SIDE_RIGHT ? AXIS_RIGHT : AXIS_Y] = (GraphAxis){
            .has_end = {true, true}, .ends = {plot->layer.colours.low, plot->layer.colours.high}};
    for (int a = 0; a < GRAPH_AXES; a++) {
        const AxisChoice *own = &choice->axes[a];
        leader = leading_curve(&page->set, a);
        if (own->has_title || leader)
            page->titles[a] = own->has_title ? phrase_format("%s", own->title)
                                             : joined_title(&page->set, leader, a);
        axes[a].title = page->titles[a].text;
        axes[a].reversed = own->reversed;
        axes[a].decades = leader && a != AXIS_X ? leader->decades : 0;
        axes[a].logarithmic = a == AXIS_RIGHT ? choice->right_logarithmic
                              : choice->scale == SCALE_AUTO
                                  ? leader && leader->logarithmic[a]
                                  : choice->scale == SCALE_LOG_BOTH ||
                                        choice->scale == (a ? SCALE_LOG_Y : SCALE_LOG_X);
        for (int end = 0; end < 2 && (own->has_end[0] || own->has_end[1]); end++) {
            axes[a].has_end[end] = own->has_end[end];
            axes[a].ends[end] = own->ends[end];
        }
    }
}

/* The title says what the curves have in common. */
static void choose_title(ChartPage *page)
{
    const CurveSet *set = &page->set;
    const HeldCurve *leader = leading_curve(set, AXIS_X);
    if (!leader || rank_of(leader) == 2)
        return;
    bool one_time = true, one_caption = true, one_source = true;
    for (int k = 0; k < set->count; k++) {
        const HeldCurve *curve = set->shown[k].curve;
        if (rank_of(curve) != rank_of(leader))
            continue;
        one_source &= strcmp(curve->path.text, leader->path.text) == 0;
        one_time &= strcmp(curve->parts[PART_TIME].text, leader->parts[PART_TIME].text) == 0;
        one_caption &= strcmp(curve->caption.text, leader->caption.text) == 0;
    }
    const char *name = one_source ? leader->parts[PART_RUN].text : "";
    const char *time = leader->parts[PART_TIME].text;
    time = one_time && strcmp(time, "t = 0") != 0 ? time : "";
    page->title = phrase_format("%s%s%s", name, *name && *time ? "   " : "", time);
    if (one_caption || !set->differ[PART_PLACE])
        page->caption = one_caption ? leader->caption : leader->parts[PART_PLACE];
}

/* Evenly along the axis, between the formula's limits or the axis' ends. */
static bool trace_formula(ChartPage *page, int k, const Axis *axis)
{
    const HeldCurve *curve = page->set.shown[k].curve;
    const double sides[2] = {axis_value(axis, 0), axis_value(axis, 1)};
    const bool bounded = isfinite(curve->limits[0] + curve->limits[1]) &&
                         (!axis->logarithmic || curve->limits[0] > 0);
    double ends[2] = {bounded ? curve->limits[0] : fmax(curve->limits[0], fmin(sides[0], sides[1])),
                      bounded ? curve->limits[1]
                              : fmin(curve->limits[1], fmax(sides[0], sides[1]))};
    if (!(ends[0] < ends[1]))
        return bounded;
    for (int end = 0; end < 2 && axis->logarithmic; end++)
        ends[end] = log10(ends[end]);
    const Axis part = {ends[0], ends[1], NULL, axis->logarithmic};
    double *x = page->traced[k] ? page->traced[k] : NEW_ARRAY(double, 2 * FORMULA_POINTS);
    FormulaInput input = {0};
    for (int point = 0; point < FORMULA_POINTS; point++)
        x[point] = axis_value(&part, point / (FORMULA_POINTS - 1.0));
    for (int slot = 0; slot < MAX_SCALARS; slot++)
        input.array[VARIABLE_PS1 + slot] = x;
    formula_evaluate(curve->formula, &input, FORMULA_POINTS, x + FORMULA_POINTS);
    page->traced[k] = x;
    page->series[k].x = x;
    page->series[k].y = x + FORMULA_POINTS;
    page->series[k].count = FORMULA_POINTS;
    return bounded;
}

static void make_series(ChartPage *page, double magnification)
{
    const CurveSet *set = &page->set;
    const bool listed = set->count > 1 || page->graph.legend.place != LEGEND_AUTO;
    bool has_formula = false;
    page->graph.count = set->count;
    page->graph.series = page->series = NEW_ARRAY(Series, set->count + 1);
    page->traced = NEW_ARRAY(double *, set->count + 1);
    for (int k = 0; k < set->count; k++) {
        const ShownCurve *shown = &set->shown[k];
        const HeldCurve *curve = shown->curve;
        Series *series = &page->series[k];
        *series = (Series){.count = curve->count,
                           .x = curve->values[0],
                           .y = curve->values[1],
                           .errors = {curve->errors[0], curve->errors[1]},
                           .label = listed || shown->choice.has_name ? shown->label.text : NULL,
                           .kind = curve->kind,
                           .style = shown->choice.style};
        has_formula = has_formula || curve->formula;
        series->style.width /= magnification;
        series->style.marker_size /= magnification;
    }
    /* First the formulas with limits of their own, which may widen the axes. */
    for (int pass = 0; has_formula && pass < 2; pass++) {
        Axis axes[GRAPH_AXES];
        graph_choose_axes(&page->graph, axes);
        for (int k = 0; k < set->count; k++) {
            const HeldCurve *curve = set->shown[k].curve;
            if (curve->formula && (pass == 1 || isfinite(curve->limits[0] + curve->limits[1])))
                page->series[k].leaves_axes = !trace_formula(page, k, &axes[0]);
        }
    }
}

/* What cannot be shown ---------------------------------------------------------------------------
 */

typedef struct {
    int points, lost[2];
    bool inside; /* some of it is within the axes */
} Census;

static Census take_census(const Series *series, const Axis axes[2])
{
    const Box unit = {0, 0, 1, 1};
    Census census = {0};
    double last[2] = {NAN, NAN}, at[2];
    for (int k = 0; k < series->count; k++) {
        const double values[2] = {series_value(series, k, 0), series_value(series, k, 1)};
        if (!census.inside) {
            const bool placed = series_place(series, k, unit, axes, at);
            const bool joined = isfinite(last[0] + last[1]) && series->kind != CURVE_MEASURED;
            double from[2] = {joined ? last[0] : at[0], joined ? last[1] : at[1]};
            memcpy(last, at, sizeof last);
            census.inside =
                placed && segment_clip((Box){-1e-9, -1e-9, 1 + 2e-9, 1 + 2e-9}, from, at);
        }
        if (!isfinite(values[0]) || !isfinite(values[1]))
            continue;
        census.points++;
        if (axes[0].logarithmic && values[0] <= 0)
            census.lost[0]++;
        else if (axes[1].logarithmic && values[1] <= 0)
            census.lost[1]++;
    }
    return census;
}

static void add_note(ChartPage *page, const char *text)
{
    page->note = phrase_format("%s%sNote: %s", page->note.text, *page->note.text ? "\n" : "", text);
}

static bool check_curves(ChartPage *page, Error *error)
{
    GraphAxis asked[GRAPH_AXES];
    memcpy(asked, page->graph.axes, sizeof asked);
    Axis axes[GRAPH_AXES];
    graph_fix_axes(&page->graph);
    graph_choose_axes(&page->graph, axes);
    int points = 0, lost = 0;
    bool run_lost = false;
    for (int k = 0; k < page->set.count; k++) {
        const Series *series = &page->series[k];
        const Census census = take_census(series, SERIES_AXES(series, axes));
        char *name = tex_plain(page->set.shown[k].label.text);
        const int left = census.points - census.lost[0] - census.lost[1];
        points += census.points;
        lost += census.points - left;
        run_lost = run_lost || (census.lost[0] > 0 && series->kind == CURVE_OF_RUNS);
        for (int a = 0; a < 2; a++)
            if (census.lost[a] > 0 && !(a == 1 && asked[series_y_axis(series)].decades > 0) &&
                !(series->leaves_axes && left > 0))
                add_note(page,
                         phrase_format("the logarithmic %c-axis leaves out %d of the %d points "
                                       "of '%s', where %s is not positive",
                                       "xy"[a], census.lost[a], census.points, name,
                                       page->set.shown[k].curve->names[a].text)
                             .text);
        if (!census.inside && (left > 0 || census.points == 0))
            add_note(page, phrase_format("no point of '%s' lies within the axes; 'xrange' and "
                                         "'yrange' set them",
                                         name)
                               .text);
        free(name);
    }
    for (int a = 0; a < GRAPH_AXES; a++)
        for (int end = 0; end < 2; end++)
            if (asked[a].logarithmic && asked[a].has_end[end] && asked[a].ends[end] <= 0)
                add_note(page,
                         phrase_format("the logarithmic %c-axis cannot end at %g, and ends at "
                                       "the curves instead",
                                       "xyy"[a], asked[a].ends[end])
                             .text);
    const bool by_choice = page->post->plot.chart.scale != SCALE_AUTO;
    return !(by_choice && (run_lost || (lost > 0 && lost == points))) ||
           error_input(error, NULL, 0,
                       "a logarithmic axis needs positive values; use 'scale linear'");
}

ChartPage *chart_page_create(Post *post, double magnification, Error *error)
{
    ChartPage *page = NEW(ChartPage);
    page->post = post;
    page->graph.grid = !post->plot.chart.no_grid;
    page->graph.legend = post->plot.chart.legend;
    if (curves_gather(post, &page->set, error)) {
        choose_axes(page);
        choose_title(page);
        make_series(page, magnification);
        if (check_curves(page, error))
            return page;
    }
    chart_page_destroy(page);
    return NULL;
}

void chart_page_destroy(ChartPage *page)
{
    if (!page)
        return;
    for (int k = 0; k < page->graph.count; k++)
        free(page->traced[k]);
    free(page->traced);
    free(page->series);
    curves_clear(&page->set);
    free(page);
}

Insets chart_page_insets(ChartPage *page, cairo_t *cairo, double width, double height)
{
    const double title = page_title_room(page->post, cairo, page->title.text, page->caption.text);
    page->graph.legend = page->post->plot.chart.legend;
    Insets insets = graph_insets(&page->graph, cairo, width, height - title);
    insets.top = fmax(insets.top, title);
    return insets;
}

void chart_page_draw(const ChartPage *page, cairo_t *cairo, Box frame)
{
    Shown *shown = &page->post->shown;
    graph_draw(&page->graph, cairo, frame);
    page_draw_titled(page->post, cairo, frame, page->title.text, page->caption.text);
    shown->kind = SHOWN_CHART;
    shown->view.box = frame;
    graph_choose_axes(&page->graph, shown->axes);
    for (int a = 0; a < GRAPH_AXES; a++)
        shown->axes[a].title = NULL;
}
