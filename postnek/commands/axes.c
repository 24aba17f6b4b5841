#include "postnek/commands/axes.h"

#include <string.h>

#include "base/memory.h"
#include "gui/lettering/tex.h"
#include "postnek/commands/arguments.h"
#include "postnek/figure/curves.h"

static ChartChoice *choice_of(const Call *call)
{
    return &((Post *)call->context)->plot.chart;
}

bool call_label(const Call *call, int first, char label[SETTING_SIZE], Error *error)
{
    char text[SETTING_SIZE];
    if (!call_setting(call, first, text, error) || !tex_check(text, error))
        return false;
    memcpy(label, text, strlen(text) + 1);
    return true;
}

bool axes_take_label(const Call *call, int axis, Error *error)
{
    AxisChoice *choice = &choice_of(call)->axes[axis];
    if (!call_label(call, 0, choice->title, error))
        return false;
    choice->has_title = !call_is(call, "auto");
    return true;
}

static bool run_label(const Call *call, Error *error)
{
    return axes_take_label(call, call->command->tag, error);
}

/* Falling ends reverse the axis, as in Matplotlib. */
bool axes_take_range(const Call *call, int axis, Error *error)
{
    AxisChoice *choice = &choice_of(call)->axes[axis];
    char *text = call_rest(call, 0);
    const size_t length = strcspn(text, ", ");
    const char *second = text + length + strspn(text + length, ", ");
    const bool whole = call_is(call, "auto") || call_is(call, "all");
    const bool given[2] = {!whole && !text_span_equal(text, length, "auto"),
                           !whole && !text_equal(second, "auto")};
    double ends[2] = {0, 0};
    bool ok = true;
    if (given[0] && given[1]) {
        ok = call_numbers(call, 0, 2, 2, ends, error) == 2;
    } else if (given[0] || given[1]) {
        text[length] = '\0';
        ok = interpreter_evaluate(call->interpreter, given[0] ? text : second, &ends[given[1]],
                                  error);
    }
    free(text);
    if (!ok)
        return false;
    const bool both = given[0] && given[1], falling = both && ends[0] > ends[1];
    if (both && (ends[0] == ends[1] || !isfinite(ends[1] - ends[0])))
        return error_input(error, NULL, 0, "%s: %g to %g is no range; give two different ends",
                           call->command->name, ends[0], ends[1]);
    choice->reversed =
        falling || (choice->reversed && axis != AXIS_RIGHT); /* `reverse` has the others */
    for (int end = 0; end < 2; end++) {
        choice->has_end[end] = given[end];
        choice->ends[end] = ends[end != falling];
    }
    return true;
}

static bool run_range(const Call *call, Error *error)
{
    Plot *plot = &((Post *)call->context)->plot;
    if (!axes_take_range(call, call->command->tag, error))
        return false;
    if (call->command->tag == 1 && curves_are_shown(call->context))
        plot->layer.colours.has_range = false; /* this takes the place of `range` */
    return true;
}

static bool run_scale(const Call *call, Error *error)
{
    int scale = 0;
    if (!call_choice(call, 0, CHART_SCALE_WORDS, &scale, error))
        return false;
    choice_of(call)->scale = (ChartScale)scale;
    return true;
}

static bool run_right_scale(const Call *call, Error *error)
{
    int logarithmic = 0;
    if (!call_choice(call, 0, "linear|log", &logarithmic, error))
        return false;
    choice_of(call)->right_logarithmic = logarithmic;
    return true;
}

static bool run_reverse(const Call *call, Error *error)
{
    int which = 0;
    if (!call_choice(call, 0, REVERSE_WORDS, &which, error))
        return false;
    for (int a = 0; a < 2; a++)
        choice_of(call)->axes[a].reversed = which >> a & 1;
    return true;
}

static bool run_grid(const Call *call, Error *error)
{
    bool grid = !choice_of(call)->no_grid;
    if (!call_switch(call, 0, &grid, error))
        return false;
    choice_of(call)->no_grid = !grid;
    return true;
}

/* Takes Matplotlib's spelling too, and "top" and "bottom". */
static bool read_place(const Call *call, LegendPlace *place, Error *error)
{
    static const char *const others[][2] = {
        {"center", "centre"}, {"top", "upper"}, {"bottom", "lower"}, {"on", "best"}};
    char *words = call_rest(call, 0);
    Phrase text = {""};
    for (const char *at = words; *at; at += strcspn(at, " -"), at += strspn(at, " -")) {
        Phrase word = phrase_format("%.*s", (int)strcspn(at, " -"), at);
        for (int k = 0; k < COUNT_OF(others); k++)
            word = text_equal(word.text, others[k][0]) ? phrase_format("%s", others[k][1]) : word;
        text = phrase_format("%s%s%s", text.text, *text.text ? " " : "", word.text);
    }
    free(words);
    for (int k = 0; k < LEGEND_AT; k++)
        if (text_equal(text.text, phrase_choice(LEGEND_PLACE_WORDS, k).text)) {
            *place = (LegendPlace)k;
            return true;
        }
    return error_input(error, NULL, 0,
                       "legend: '%s' is no place; give X,Y or one of " LEGEND_PLACE_WORDS
                       ". To name a curve, use 'curve label=TEXT'",
                       text.text);
}

static bool run_legend(const Call *call, Error *error)
{
    LegendChoice legend = choice_of(call)->legend;
    double columns = legend.columns;
    Error no_numbers;
    if (call->count == 0 && call->option_count == 0)
        legend.place = LEGEND_BEST;
    else if (call->count > 0 && call_numbers(call, 0, 2, 2, legend.at, &no_numbers) == 2)
        legend.place = LEGEND_AT;
    else if (call->count > 0 && !read_place(call, &legend.place, error))
        return false;
    if (!call_option_number(call, "columns", &columns, error))
        return false;
    if (columns != rint(columns) || columns < 0 || columns > 20)
        return error_input(error, NULL, 0,
                           "legend: give from 1 to 20 columns, or 0 for as many as suit");
    if (legend.place == LEGEND_AT && fmax(fabs(legend.at[0] - 0.5), fabs(legend.at[1] - 0.5)) > 1)
        return error_input(error, NULL, 0,
                           "legend: give its place as fractions of the frame, from -0.5 to 1.5");
    legend.columns = (int)columns;
    choice_of(call)->legend = legend;
    return true;
}

const Command *axes_commands(void)
{
    static const Command commands[] = {
        {"xlabel", "[TEXT|auto...]", "The title of the x-axis, such as $x/D$", run_label, 0},
        {"ylabel", "[TEXT|auto...]", "The title of the y-axis, such as $\\tau_w$", run_label, 1},
        {"xrange", "LOW,HIGH|auto...", "The ends of the x-axis; either may be auto", run_range, 0},
        {"yrange", "LOW,HIGH|auto...", "The ends of the y-axis", run_range, 1},
        {"scale", CHART_SCALE_WORDS, "Which axes are logarithmic", run_scale, 0},
        {"y2label", "[TEXT|auto...]", "The title of the right-hand axis; see 'curve axis=right'",
         run_label, AXIS_RIGHT},
        {"y2range", "LOW,HIGH|auto...", "The ends of the right-hand axis", run_range, AXIS_RIGHT},
        {"y2scale", "linear|log", "The scale of the right-hand axis", run_right_scale, 0},
        {"reverse", "x|y|both|off", "Which axes run from high to low", run_reverse, 0},
        {"grid", "on|off", "Show the grid", run_grid, 0},
        {"legend", "[PLACE|X,Y|auto|off...] [columns=COUNT]",
         "Where it is: best, upper right, lower left..., outside or below", run_legend, 0},
        {0},
    };
    return commands;
}

static void write_axis(const AxisChoice *axis, int a, bool may_have_range, FILE *stream)
{
    const Phrase name = phrase_choice("x|y|y2", a);
    const bool falling = a == AXIS_RIGHT && axis->reversed;
    if (axis->has_title) {
        fprintf(stream, "%slabel", name.text);
        write_word(stream, axis->title);
        fputc('\n', stream);
    }
    if (!axis->has_end[0] && !axis->has_end[1]) {
        if (may_have_range)
            fprintf(stream, "%srange auto\n", name.text);
        return;
    }
    fprintf(stream, "%srange", name.text);
    for (int end = 0; end < 2; end++)
        if (axis->has_end[end])
            write_number(stream, axis->ends[end != falling]);
        else
            fputs(" auto", stream);
    fputc('\n', stream);
}

void axes_commands_write(const Post *post, FILE *stream)
{
    const ChartChoice *choice = &post->plot.chart;
    const int reversed = choice->axes[0].reversed + 2 * choice->axes[1].reversed;
    /* With curves held, a `range` above has set the y-axis. */
    for (int a = 0; a < GRAPH_AXES; a++)
        write_axis(&choice->axes[a], a, a == 1 && curves_held(&post->plot) > 0, stream);
    if (choice->scale != SCALE_AUTO)
        fprintf(stream, "scale %s\n", phrase_choice(CHART_SCALE_WORDS, choice->scale).text);
    if (choice->right_logarithmic)
        fputs("y2scale log\n", stream);
    if (reversed)
        fprintf(stream, "reverse %s\n", phrase_choice(REVERSE_WORDS, reversed).text);
    if (choice->no_grid)
        fputs("grid off\n", stream);
    if (choice->legend.place == LEGEND_AT)
        fprintf(stream, "legend %.15g %.15g\n", choice->legend.at[0], choice->legend.at[1]);
    else if (choice->legend.place != LEGEND_AUTO)
        fprintf(stream, "legend %s\n",
                phrase_choice(LEGEND_PLACE_WORDS, choice->legend.place).text);
    if (choice->legend.columns > 0)
        fprintf(stream, "legend columns=%d\n", choice->legend.columns);
}
