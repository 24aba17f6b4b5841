#include "postnek/commands/curve.h"

#include <string.h>

#include "base/memory.h"
#include "postnek/commands/arguments.h"
#include "postnek/commands/curve_options.h"
#include "postnek/commands/layer.h"
#include "postnek/commands/opening.h"
#include "postnek/figure/curves.h"
#include "postnek/figure/given_curve.h"

/* Takes over the curve. */
static void hold_curve(Post *post, HeldCurve *curve, Layer layer)
{
    layer.curve.held = figure_store_curve(post->store, curve);
    plot_hold(&post->plot, &layer);
}

static Layer *held_twin(const Plot *plot, const HeldCurve *curve)
{
    for (int k = 0; k < plot->held_count; k++)
        if (plot->held[k].curve.held && curves_are_equal(plot->held[k].curve.held, curve))
            return &plot->held[k];
    return NULL;
}

static bool hold_one(Post *post, CurveSet *set, int k, Layer layer, Error *error)
{
    const NumberSetting points = NUMBER_PROFILE_POINTS;
    Layer *twin = held_twin(&post->plot, set->own[k]);
    if (twin) {
        const CurveStyle style = curve_style_merge(twin->curve.style, &layer.curve.style);
        layer.curve.held = twin->curve.held;
        twin->curve = layer.curve.has_name ? layer.curve : twin->curve;
        twin->curve.style = style;
        return true;
    }
    Draft draft;
    if (!draft_open(&draft, error))
        return false;
    opening_write(post, draft.stream);
    opening_write_layers(post, false, draft.stream);
    if (post->plot.numbers[points] != number_range(points)->usual)
        fprintf(draft.stream, "resolution profile %.15g\n", post->plot.numbers[points]);
    fputs("hold", draft.stream);
    if (set->own_count > 1)
        fprintf(draft.stream, " only=%d", k + 1);
    set->own[k]->script = draft_close(&draft);
    hold_curve(post, set->own[k], layer);
    set->own[k] = NULL;
    return true;
}

/* From now on the y-axis belongs to all the curves, and not to the present quantity. */
static void keep_range(Plot *plot, CurveSide side)
{
    AxisChoice *y = &plot->chart.axes[side == CURVE_SIDE_RIGHT ? AXIS_RIGHT : AXIS_Y];
    ColourChoice *range = &plot->layer.colours;
    if (curves_held(plot) > 0 || !range->has_range || y->has_end[0] || y->has_end[1])
        return;
    y->has_end[0] = y->has_end[1] = true;
    y->ends[0] = range->low;
    y->ends[1] = range->high;
}

static bool hold_chart(const Call *call, Error *error)
{
    Post *post = call->context;
    Layer layer = post->plot.layer;
    CurveSet set = {0};
    double only = 0;
    bool ok = curve_options_read(call, &layer, error) &&
              call_option_number(call, "only", &only, error) &&
              curves_of_present_plot(post, &set, error);
    if (ok && call_option(call, "only") && (only != rint(only) || only < 1 || only > set.own_count))
        ok = error_input(error, NULL, 0, "hold: the plot has no curve %g; give only=1 to %d", only,
                         set.own_count);
    if (ok)
        keep_range(&post->plot, layer.curve.style.side);
    const CurveChoice choice = layer.curve;
    for (int k = 0; ok && k < set.own_count; k++) {
        layer.curve = only > 0 ? choice : curve_choice_for(&set, k, choice);
        if (only == 0 || only == k + 1)
            ok = hold_one(post, &set, k, layer, error);
    }
    if (ok) {
        post->plot.layer.curve = (CurveChoice){0};
        post->plot.layer.hidden = false;
    }
    curves_clear(&set);
    return ok;
}

static bool run_hold(const Call *call, Error *error)
{
    Post *post = call->context;
    if (curves_are_alone(post)) {
        post_remark(post, "Note: these curves are held already");
        return curve_options_read(call, plot_layer(&post->plot, curves_last_held(&post->plot)),
                                  error);
    }
    if (!post->sweep && !post_ready(post, error))
        return false;
    post->plot.cleared = false;
    if (curves_are_shown(post))
        return hold_chart(call, error);
    if (call->option_count > 0)
        return error_input(error, NULL, 0, "hold: its options are for x-y plots; leave them out");
    return layer_hold(call, error);
}

static bool run_curve(const Call *call, Error *error)
{
    Post *post = call->context;
    Plot *plot = &post->plot;
    int number = curves_chosen(post) + 1;
    if (call->option_count == 0)
        return call_misused(call, error);
    if (!call_integer(call, 0, 1, plot->held_count + 1, &number, error))
        return false;
    if (number <= plot->held_count && !plot->held[number - 1].curve.held)
        return error_input(error, NULL, 0, "curve: layer %d is not a curve; 'layers' lists them",
                           number);
    return curve_options_read(call, plot_layer(plot, number - 1), error);
}

/* Measurements and formulas ----------------------------------------------------------------------
 */

/* Takes over the curve. Its script is the call, with `more` for its options, after the opening if
 * it may use the run's constants. */
static bool hold_given(const Call *call, HeldCurve *curve, bool opens, const char *const *more,
                       int count, Error *error)
{
    Post *post = call->context;
    Layer layer = {.derivative = -1};
    Draft draft;
    if (!curve || !curve_options_read(call, &layer, error) || !draft_open(&draft, error)) {
        held_curve_destroy(curve);
        return false;
    }
    if (opens)
        opening_write(post, draft.stream);
    fputs(call->command->name, draft.stream);
    for (int k = 0; k < call->count; k++)
        write_word(draft.stream, call->words[k]);
    for (int k = 0; k < count; k++)
        if (*more[k])
            write_word(draft.stream, more[k]);
    curve->script = draft_close(&draft);
    keep_range(&post->plot, post->plot.layer.curve.style.side);
    post->plot.cleared |= !curves_are_shown(post);
    hold_curve(post, curve, layer);
    return true;
}

static bool run_read(const Call *call, Error *error)
{
    static const char *const keys[GIVEN_COLUMNS] = {"x", "y", "xerror", "error"};
    const char *columns[GIVEN_COLUMNS], *more[GIVEN_COLUMNS];
    Phrase options[GIVEN_COLUMNS] = {0};
    for (int k = 0; k < GIVEN_COLUMNS; k++) {
        const char *text = call_option(call, keys[k]);
        columns[k] = text && *text ? text : NULL;
        if (columns[k])
            options[k] = phrase_format("%s=%s", keys[k], text);
        more[k] = options[k].text;
    }
    bool by_formula = false;
    HeldCurve *curve = curve_of_file(call->context, call->words[0], columns, &by_formula, error);
    return hold_given(call, curve, by_formula, more, GIVEN_COLUMNS, error);
}

static bool run_formula(const Call *call, Error *error)
{
    static const char *const keys[2] = {"from", "to"};
    Post *post = call->context;
    double limits[2] = {-INFINITY, INFINITY};
    Phrase options[3] = {0}, variable = {"x"};
    for (int end = 0; end < 2; end++) {
        const char *text = call_option(call, keys[end]);
        if (text && *text && !call_option_number(call, keys[end], &limits[end], error))
            return false;
        if (isfinite(limits[end]))
            options[end] = phrase_format("%s=%.17g", keys[end], limits[end]);
    }
    if (limits[0] >= limits[1])
        return error_input(error, NULL, 0, "from=%g is not below to=%g; give the lower end first",
                           limits[0], limits[1]);
    CurveSet set = {0};
    Error later;
    if (call_option(call, "variable"))
        variable = phrase_format("%s", call_option(call, "variable"));
    else if (curves_gather(post, &set, &later))
        variable = curves_x_name(&set);
    curves_clear(&set);
    options[2] = phrase_format("variable=%s", variable.text);
    char *text = call_rest(call, 0);
    HeldCurve *curve = curve_of_formula(post, text, variable.text, limits, error);
    free(text);
    return hold_given(call, curve, true,
                      (const char *[]){options[0].text, options[1].text, options[2].text}, 3,
                      error);
}

static bool run_show(const Call *call, Error *error)
{
    Plot *plot = &((Post *)call->context)->plot;
    if (curves_held(plot) == 0)
        return error_input(error, NULL, 0,
                           "no curve is held; make an x-y plot and 'hold' it, or use 'curve read'");
    plot->cleared = true;
    return true;
}

const Command *curve_commands(void)
{
    static const Command commands[] = {
        {"hold", CURVE_OPTIONS " [only=NUMBER]",
         "Keep the plot under those that follow. Curves stay through 'open'", run_hold, 0},
        {"curve", "[LAYER] " CURVE_OPTIONS, "Name and style the present curve, or a held one",
         run_curve, 0},
        {"curve read", "FILE [x=COLUMN] [y=COLUMN] [error=COLUMN] [xerror=COLUMN] " CURVE_OPTIONS,
         "Add measurements from a CSV file; a COLUMN is a name, a number or a formula", run_read,
         0},
        {"curve formula", "FORMULA... [from=X] [to=X] [variable=NAME] " CURVE_OPTIONS,
         "Add a formula of x, such as log(x)/0.41 + 5.2", run_formula, 0},
        {"curves show", "", "Show the held curves alone, until the next choice", run_show, 0},
        {0},
    };
    return commands;
}

void curve_commands_write_held(const Post *post, FILE *stream)
{
    const Plot *plot = &post->plot;
    for (const Layer *layer = plot->held; layer < plot->held + plot->held_count; layer++)
        if (layer->curve.held) {
            fputs(layer->curve.held->script, stream);
            curve_options_write(layer, stream);
            fputs("\n\n", stream);
        }
}

void curve_commands_write(const Post *post, FILE *stream)
{
    Draft draft;
    Error none;
    if (draft_open(&draft, &none)) {
        curve_options_write(&post->plot.layer, draft.stream);
        char *options = draft_close(&draft);
        if (*options)
            fprintf(stream, "curve %d%s\n", post->plot.held_count + 1, options);
        free(options);
    }
    if (curves_are_alone(post))
        fputs("curves show\n", stream);
}
