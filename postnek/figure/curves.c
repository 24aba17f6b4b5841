#include "postnek/figure/curves.h"

#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "gui/lettering/tex.h"
#include "postnek/plots/chart_choice.h"
#include "postnek/plots/page.h"

static const double SPECTRUM_DECADES = 6;

int curves_held(const Plot *plot)
{
    int count = 0;
    for (int k = 0; k < plot->held_count; k++)
        count += plot->held[k].curve.held != NULL;
    return count;
}

int curves_last_held(const Plot *plot)
{
    int k = plot->held_count - 1;
    while (k >= 0 && !plot->held[k].curve.held)
        k--;
    return k;
}

bool curves_are_alone(const Post *post)
{
    return curves_held(&post->plot) > 0 && (post->plot.cleared || (!post->dataset && !post->sweep));
}

int curves_chosen(const Post *post)
{
    const Plot *plot = &post->plot;
    if (plot->chosen > 0 && plot->held[plot->chosen - 1].curve.held)
        return plot->chosen - 1;
    return curves_are_alone(post) ? curves_last_held(plot) : plot->held_count;
}

static bool present_is_chart(Post *post)
{
    Error later;
    return !curves_are_alone(post) && (post->sweep || post_ready(post, &later)) &&
           chart_is_wanted(post);
}

bool curves_are_shown(Post *post)
{
    return curves_are_alone(post) || present_is_chart(post);
}

/* The present plot ------------------------------------------------------------------------------
 */

static Phrase time_of_profile(Post *post)
{
    Error own; /* a formula of the distance is no quantity by itself */
    const Quantity *quantity = post_quantity(
        post, layer_scalar(&post->plot.layer, post->dataset->snapshot, NULL).text, &own);
    double times[2] = {INFINITY, -INFINITY};
    if (quantity && !quantity_widen_times(quantity, times))
        times[0] = times[1];
    return page_time(post, times);
}

static void describe(Post *post, const Chart *chart, int column, HeldCurve *curve)
{
    const bool several = chart->table.names.count > chart->first_curve + 1;
    const bool of_dump = !post->sweep && post->plot.layer.format < FORMAT_HISTORY;
    const char *name = chart->table.names.items[column];
    char number[TICK_LABEL_SIZE];
    curve->path = phrase_format("%s", post->sweep ? post->sweep->path : post->dataset->stem);
    curve->parts[PART_RUN] = page_run_name(post);
    if (of_dump && post->dataset->current >= 0)
        curve->parts[PART_TIME] = time_of_profile(post);
    curve->parts[PART_PLACE] = *chart->place.text ? chart->place : chart->caption;
    curve->parts[PART_QUANTITY] = several ? page_escaped(name) : chart->y_title;
    curve->caption = chart->caption;
    if (chart->result_name)
        curve->caption = phrase_format(
            "%s%s%s %s", chart->caption.text, *chart->caption.text ? ", " : "",
            strcmp(chart->result_name, "frequency") == 0 ? "peak at" : chart->result_name,
            number_label(chart->result, 5, number));
    curve->names[0] = phrase_format("%s", chart->table.names.items[chart->x_column]);
    curve->names[1] = phrase_format("%s", several && post->sweep ? chart->y_title.text : name);
    curve->titles[0] = chart->x_title;
    curve->titles[1] = chart->y_title;
}

static HeldCurve *curve_of_column(Post *post, const Chart *chart, int column)
{
    const Plot *plot = &post->plot;
    const bool spectrum = !post->sweep && plot->layer.format == FORMAT_SPECTRUM;
    HeldCurve *curve = NEW(HeldCurve);
    curve->kind = chart->of_runs ? CURVE_OF_RUNS : CURVE_COMPUTED;
    curve->count = chart->table.row_count;
    double last = -INFINITY;
    for (int a = 0; a < 2; a++) {
        curve->values[a] = NEW_ARRAY(double, curve->count + 1);
        for (int row = 0; row < curve->count; row++)
            curve->values[a][row] =
                data_table_row(&chart->table, row)[a ? column : chart->x_column];
    }
    for (int row = 0; row < curve->count; row++)
        last = fmax(last, curve->values[0][row]);
    curve->logarithmic[0] = chart->logarithmic_x;
    curve->logarithmic[1] = chart->logarithmic;
    curve->decades = spectrum ? SPECTRUM_DECADES : 0;
    curve->has_end[1] = chart->x_end > 0;
    curve->ends[1] = fmin(chart->x_end, last);
    if (plot->has_span && !chart->span_applied && !spectrum) {
        curve->has_end[0] = curve->has_end[1] = true;
        memcpy(curve->ends, plot->span, sizeof curve->ends);
    }
    describe(post, chart, column, curve);
    return curve;
}

bool curves_of_present_plot(Post *post, CurveSet *set, Error *error)
{
    Chart chart = {0};
    const bool ok = chart_build(post, &chart, error);
    set->own = NEW_ARRAY(HeldCurve *, chart.table.names.count + 1);
    for (int column = chart.first_curve; ok && column < chart.table.names.count; column++)
        set->own[set->own_count++] = curve_of_column(post, &chart, column);
    data_table_clear(&chart.table);
    return ok;
}

/* Labels ----------------------------------------------------------------------------------------
 */

static bool is_computed(const HeldCurve *curve)
{
    return curve->kind == CURVE_COMPUTED || curve->kind == CURVE_OF_RUNS;
}

static bool same(const Phrase *a, const Phrase *b)
{
    return strcmp(a->text, b->text) == 0;
}

/* Two runs end at different times, which is no news. */
static bool differ_in(const HeldCurve *a, const HeldCurve *b, CurvePart part)
{
    const bool one_source = same(&a->path, &b->path);
    if (part == PART_RUN)
        return !one_source;
    return !same(&a->parts[part], &b->parts[part]) && (one_source || part != PART_TIME);
}

static void add_part(Phrase *label, const char *part)
{
    if (*part)
        *label = phrase_format("%s%s%s", label->text, *label->text ? ", " : "", part);
}

/* Runs of one name are told apart by their folders. */
static Phrase source_name(const CurveSet *set, const HeldCurve *curve)
{
    for (const ShownCurve *other = set->shown; other < set->shown + set->count; other++)
        if (same(&other->curve->parts[PART_RUN], &curve->parts[PART_RUN]) &&
            !same(&other->curve->path, &curve->path) && other->curve->kind == curve->kind)
            return page_escaped(curve->path.text);
    return curve->parts[PART_RUN];
}

static Phrase automatic_label(const CurveSet *set, const HeldCurve *curve)
{
    Phrase label = {""};
    if (is_computed(curve)) {
        for (int part = 0; part < PART_COUNT; part++)
            if (set->differ[part])
                add_part(&label,
                         (part == PART_RUN ? source_name(set, curve) : curve->parts[part]).text);
        return *label.text ? label : curve->parts[PART_RUN];
    }
    label = source_name(set, curve);
    for (const ShownCurve *other = set->shown; other < set->shown + set->count; other++)
        if (same(&other->curve->path, &curve->path) &&
            differ_in(other->curve, curve, PART_QUANTITY) && curve->kind == CURVE_MEASURED) {
            add_part(&label, curve->parts[PART_QUANTITY].text);
            break;
        }
    return label;
}

static void label_curves(CurveSet *set)
{
    if (set->count == 0)
        return;
    ShownCurve *end = set->shown + set->count;
    for (const ShownCurve *a = set->shown; a < end; a++)
        for (const ShownCurve *b = set->shown; b < a; b++)
            for (int part = 0; part < PART_COUNT; part++)
                set->differ[part] |= is_computed(a->curve) && is_computed(b->curve) &&
                                     differ_in(a->curve, b->curve, (CurvePart)part);
    for (ShownCurve *shown = set->shown; shown < end; shown++)
        shown->label = shown->choice.has_name ? phrase_format("%s", shown->choice.name)
                                              : automatic_label(set, shown->curve);
    for (int k = set->count - 1; k > 0; k--) {
        ShownCurve *shown = &set->shown[k];
        int twins = 0;
        for (const ShownCurve *earlier = set->shown; earlier < shown; earlier++)
            twins += same(&earlier->label, &shown->label);
        if (twins > 0 && !shown->choice.has_name)
            shown->label = phrase_format("%s (%d)", shown->label.text, twins + 1);
    }
    for (ShownCurve *shown = set->shown; shown < end; shown++)
        if (shown->choice.style.side == CURVE_SIDE_RIGHT && !shown->choice.has_name)
            shown->label = phrase_format("%s (right)", shown->label.text);
}

/* The set ---------------------------------------------------------------------------------------
 */

static void add_shown(CurveSet *set, const HeldCurve *curve, const CurveChoice *choice)
{
    set->shown = memory_grow(set->shown, (size_t)set->count, sizeof *set->shown);
    set->shown[set->count].curve = curve;
    set->shown[set->count++].choice = *choice;
}

Phrase curves_x_name(const CurveSet *set)
{
    for (int k = 0; k < set->count; k++)
        if (is_computed(set->shown[k].curve))
            return set->shown[k].curve->names[0];
    return set->count > 0 ? set->shown[0].curve->names[0] : (Phrase){"x"};
}

bool curves_are_equal(const HeldCurve *a, const HeldCurve *b)
{
    const size_t size = (size_t)a->count * sizeof(double);
    return a->kind == b->kind && a->count == b->count && same(&a->path, &b->path) &&
           same(&a->names[1], &b->names[1]) && same(&a->parts[PART_TIME], &b->parts[PART_TIME]) &&
           same(&a->parts[PART_PLACE], &b->parts[PART_PLACE]) && !a->formula &&
           memcmp(a->values[0], b->values[0], size) == 0 &&
           memcmp(a->values[1], b->values[1], size) == 0;
}

CurveChoice curve_choice_for(const CurveSet *set, int k, CurveChoice choice)
{
    if (set->own_count > 1 && *choice.name) {
        Phrase name = phrase_format("%s", choice.name);
        add_part(&name, set->own[k]->parts[PART_QUANTITY].text);
        snprintf(choice.name, sizeof choice.name, "%.*s", LABEL_SIZE - 1, name.text);
    }
    return choice;
}

/* Just after `hold`, the present curve is the held one, which it shows with its own choices. */
static void add_present(const Plot *plot, CurveSet *set, int k)
{
    const CurveChoice choice = curve_choice_for(set, k, plot->layer.curve);
    const HeldCurve *twin = NULL;
    for (const Layer *layer = plot->held; layer < plot->held + plot->held_count; layer++)
        if (layer->curve.held && curves_are_equal(layer->curve.held, set->own[k]))
            twin = layer->curve.held;
    if (!twin)
        add_shown(set, set->own[k], &choice);
    for (ShownCurve *shown = set->shown; twin && shown < set->shown + set->count; shown++) {
        if (shown->curve != twin)
            continue;
        const CurveStyle style = curve_style_merge(shown->choice.style, &choice.style);
        shown->curve = set->own[k];
        shown->choice = choice.has_name ? choice : shown->choice;
        shown->choice.style = style;
    }
}

static void add_held(const Plot *plot, CurveSet *set, bool hidden_too)
{
    for (const Layer *layer = plot->held; layer < plot->held + plot->held_count; layer++)
        if (layer->curve.held && (hidden_too || !layer->hidden))
            add_shown(set, layer->curve.held, &layer->curve);
}

/* So a curve keeps its colour when it is held, and measurements lie over the lines. */
static void put_computed_first(CurveSet *set)
{
    for (int k = 1; k < set->count; k++)
        for (int at = k;
             at > 0 && is_computed(set->shown[at].curve) && !is_computed(set->shown[at - 1].curve);
             at--) {
            const ShownCurve later = set->shown[at];
            set->shown[at] = set->shown[at - 1];
            set->shown[at - 1] = later;
        }
}

bool curves_gather(Post *post, CurveSet *set, Error *error)
{
    add_held(&post->plot, set, false);
    if (!post->plot.layer.hidden && present_is_chart(post) &&
        !curves_of_present_plot(post, set, error))
        return false;
    for (int k = 0; k < set->own_count; k++)
        add_present(&post->plot, set, k);
    put_computed_first(set);
    label_curves(set);
    return true;
}

void curves_clear(CurveSet *set)
{
    for (int k = 0; k < set->own_count; k++)
        held_curve_destroy(set->own[k]);
    free(set->own);
    free(set->shown);
    *set = (CurveSet){0};
}

Phrase chart_layer_name(const Post *post, const Layer *layer)
{
    CurveSet set = {0};
    add_held(&post->plot, &set, true);
    label_curves(&set);
    Phrase label = layer->curve.held->parts[PART_RUN];
    for (int k = 0; k < set.count; k++)
        if (set.shown[k].curve == layer->curve.held && *set.shown[k].label.text)
            label = set.shown[k].label;
    curves_clear(&set);
    char *plain = tex_plain(label.text);
    label = phrase_format("%s", plain);
    free(plain);
    return label;
}
