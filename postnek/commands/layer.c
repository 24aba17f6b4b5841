#include "postnek/commands/layer.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "gui/lettering/tex.h"
#include "postnek/commands/arguments.h"
#include "postnek/commands/axes.h"
#include "postnek/commands/clip.h"
#include "postnek/commands/colour.h"
#include "postnek/commands/course.h"
#include "postnek/commands/location.h"
#include "postnek/commands/stack.h"
#include "postnek/figure/curves.h"
#include "postnek/plots/chart_choice.h"
#include "postnek/plots/site.h"
#include "postnek/quantities/catalogue.h"
#include "postnek/scenes/drawing.h"

static bool run_quantity(const Call *call, Error *error)
{
    Post *post = call->context;
    char text[SETTING_SIZE];
    if (post->sweep)
        return call_setting(call, 0, call_layer(call)->quantity, error);
    if (!post_ready(post, error) || !call_setting(call, 0, text, error))
        return false;
    /* A history may hold what the dump does not. */
    const bool of_history = plot_chosen(&post->plot)->format >= FORMAT_HISTORY;
    if (!of_history && !post_quantity(post, text, error))
        return false;
    const NamedQuantity *named = catalogue_find(text);
    Layer *layer = call_layer(call);
    snprintf(layer->quantity, SETTING_SIZE, "%.*s",
             named ? (int)strcspn(named->names, " ") : SETTING_SIZE - 1,
             named ? named->names : text);
    layer->label[0] = '\0';
    layer->component = COMPONENT_AUTO;
    layer->colours =
        (ColourChoice){.map = layer->colours.map,
                       .level_count = layer->colours.has_levels ? 0 : layer->colours.level_count};
    if (!records_station(&post->records, post->plot.history))
        post->plot.history[0] = '\0';
    return true;
}

static bool run_label(const Call *call, Error *error)
{
    Post *post = call->context;
    Plot *plot = &post->plot;
    char text[SETTING_SIZE];
    if (!call_setting(call, 0, text, error) || !tex_check(text, error))
        return false;
    if (plot->chosen > 0 && plot->held[plot->chosen - 1].curve.held) {
        CurveChoice *curve = &plot->held[plot->chosen - 1].curve;
        curve->has_name = *text;
        snprintf(curve->name, sizeof curve->name, "%s", text);
        return true;
    }
    if (curves_are_alone(post))
        return axes_take_label(call, 1, error);
    const Layer before = *plot_chosen(plot);
    snprintf(call_layer(call)->label, SETTING_SIZE, "%s", text);
    stack_show_colours(post, &before);
    return true;
}

static bool run_component(const Call *call, Error *error)
{
    int component = 0;
    if (!call_choice(call, 0, COMPONENT_WORDS, &component, error))
        return false;
    call_layer(call)->component = (Component)component;
    return true;
}

static bool run_derivative(const Call *call, Error *error)
{
    int word = 0;
    if (!call_choice(call, 0, DERIVATIVE_WORDS, &word, error))
        return false;
    call_layer(call)->derivative = word - 1;
    return true;
}

/* A span of time means nothing to a profile, nor one of distance to a history. */
static void set_format(const Call *call, PlotFormat format)
{
    Post *post = call->context;
    if (format >= FORMAT_PROFILE)
        post->plot.chosen = 0; /* a held layer cannot turn into a curve */
    Layer *layer = call_layer(call);
    if ((layer->format >= FORMAT_HISTORY) != (format >= FORMAT_HISTORY))
        post->plot.has_span = false;
    layer->format = format;
}

static bool run_format(const Call *call, Error *error)
{
    int format = 0;
    if (!call_choice(call, 0, FORMAT_WORDS, &format, error))
        return false;
    set_format(call, (PlotFormat)format);
    return true;
}

static bool run_history(const Call *call, Error *error)
{
    Post *post = call->context;
    char text[SETTING_SIZE];
    if (!post_ready(post, error) || !call_setting(call, 0, text, error) ||
        !records_update(&post->records, post->dataset, error))
        return false;
    if (call->command->tag && !*text && post->records.integrals.count == 0)
        return error_input(error, phrase_format("%s.his", post->dataset->stem).text, 0,
                           "holds no integral quantities; define objects and their integrals in "
                           "pre, and solve the session");
    if (call->command->tag && !*text)
        snprintf(text, sizeof text, "%s", post->records.integrals.items[0]);
    memcpy(post->plot.history, text, sizeof text);
    set_format(call, post->plot.layer.format == FORMAT_SPECTRUM ? FORMAT_SPECTRUM : FORMAT_HISTORY);
    return true;
}

static bool run_span(const Call *call, Error *error)
{
    Plot *plot = &((Post *)call->context)->plot;
    double span[2] = {0};
    if (curves_are_alone(call->context))
        return axes_take_range(call, 0, error);
    if (!call_is(call, "all") && !call_interval(call, span, error))
        return false;
    plot->has_span = !call_is(call, "all");
    memcpy(plot->span, span, sizeof span);
    return true;
}

/* Plotting ------------------------------------------------------------------------------------- */

static void report(const Call *call, const char *variable, const char *what, double value)
{
    interpreter_set(call->interpreter, variable, value);
    interpreter_say(call->interpreter, "%s = %.12g", what, value);
}

static bool report_chart(const Call *call, Error *error)
{
    Chart chart = {0};
    const bool ok = chart_build(call->context, &chart, error);
    const DataTable *table = &chart.table;
    if (ok && chart.result_name)
        report(call, chart.result_name, chart.logarithmic ? "Peak frequency" : "Integral",
               chart.result);
    else if (ok && strcmp(table->names.items[0], "time") != 0)
        interpreter_say(call->interpreter, "%s against %s%s%s: %d rows", chart.y_title.text,
                        chart.x_title.text, *chart.caption.text ? ", " : "", chart.caption.text,
                        table->row_count);
    else if (ok)
        interpreter_say(call->interpreter, "%s%s%s: %d rows, up to time %.9g", chart.y_title.text,
                        *chart.caption.text ? " " : "", chart.caption.text, table->row_count,
                        data_table_row(table, table->row_count - 1)[0]);
    data_table_clear(&chart.table);
    return ok;
}

static bool run_plot(const Call *call, Error *error)
{
    Post *post = call->context;
    if (!post_ready(post, error) || (call->count > 0 && !run_quantity(call, error)))
        return false;
    const Layer *layer = call_layer(call);
    if (chart_is_wanted(post))
        return report_chart(call, error);
    Drawing drawing;
    double value = 0;
    if (!drawing_prepare(post, layer, &drawing, error) ||
        (drawing.format == FORMAT_VALUE && !point_value(post, layer, &value, error)))
        return false;
    if (drawing.format == FORMAT_VALUE)
        report(call, "value", drawing.label.text, value);
    else if (drawing.quantity)
        interpreter_say(call->interpreter, "%s from %.7g to %.7g at time %.9g", drawing.label.text,
                        drawing.summary.minimum, drawing.summary.maximum,
                        post->dataset->snapshot->header.time);
    return true;
}

bool layer_hold(const Call *call, Error *error)
{
    Post *post = call->context;
    Plot *plot = &post->plot;
    if (!post_ready(post, error))
        return false;
    plot->cleared = false;
    if (plot->chosen > 0 && (plot->layer.hidden || plot_awaits_layer(plot)))
        plot->chosen = 0; /* the chosen layer is held already, and there is no new one */
    else if (!plot_awaits_layer(plot))
        plot_hold(plot, &plot->layer);
    plot->layer.style = (LayerStyle){0};
    return true;
}

static bool run_clear(const Call *call, Error *error)
{
    (void)error;
    Plot *plot = &((Post *)call->context)->plot;
    plot->held_count = plot->annotation_count = plot->chosen = 0;
    memset(plot->chart.axes, 0, sizeof plot->chart.axes);
    plot->layer.style = (LayerStyle){0};
    plot->layer.curve = (CurveChoice){0};
    plot->cleared = true;
    return true;
}

const Command *layer_commands(void)
{
    static const Command commands[] = {
        {"plot", "[QUANTITY...]", "Show the plot, and print its range, value, integral or peak",
         run_plot, 0},
        {"clear", "", "Drop held plots and annotations, and show the mesh", run_clear, 0},
        {"quantity", "QUANTITY...", "A name or a formula; resets its label, component and range",
         run_quantity, 0},
        {"label", "[TEXT...]", "The quantity's name on the plot; with no text, its own", run_label,
         0},
        {"component", COMPONENT_WORDS, "Which scalar of a vector to plot", run_component, 0},
        {"derivative", "x|y|z|off", "Plot a derivative of the quantity", run_derivative, 0},
        {"format", FORMAT_WORDS, "How to plot", run_format, 0},
        {"history", "[POINT|FORMULA...]", "Plot the history at a point, or of a formula of columns",
         run_history, false},
        {"integral", "[COLUMN...]", "Plot the history of an integral quantity", run_history, true},
        {"span", "FROM,TO|all...", "The part of a history, or of a profile, to use", run_span, 0},
        {0},
    };
    return commands;
}

/* As a script ---------------------------------------------------------------------------------- */

static void write_layer(const Post *post, const Layer *layer, FILE *stream)
{
    fprintf(stream, "format %s\n", phrase_choice(FORMAT_WORDS, layer->format).text);
    /* The usual quantity has to be named once an earlier layer has chosen another. */
    bool named = *layer->quantity;
    for (int k = 0; k < post->plot.held_count && plot_layer(&post->plot, k) != layer; k++)
        named = named || (*post->plot.held[k].quantity && !post->plot.held[k].curve.held &&
                          post->dataset && post->dataset->snapshot && post->dataset->current >= 0);
    if (named) {
        fputs("quantity", stream);
        write_word(stream, *layer->quantity ? layer->quantity
                                            : layer_quantity(layer, post->dataset->snapshot));
        fputc('\n', stream);
    }
    /* Or the colours of lines over a fill would go to the fill. */
    const bool guarded = post->plot.held_count > 0 && layer->format >= FORMAT_CONTOURS &&
                         layer->format <= FORMAT_STREAMLINES;
    fputs(guarded ? "ink value\n" : "", stream);
    fputs("label", stream); /* even an empty one, or that of the layer before would stay */
    if (*layer->label)
        write_word(stream, layer->label);
    fprintf(stream, "\ncomponent %s\nderivative %s\n",
            phrase_choice(COMPONENT_WORDS, layer->component).text,
            phrase_choice(DERIVATIVE_WORDS, layer->derivative + 1).text);
    site_commands_write(post, &layer->site, stream);
    colour_commands_write(&layer->colours, stream);
    fputs(guarded ? "ink auto\n" : "", stream);
    stack_style_write(layer, stream);
}

void layer_commands_write(const Post *post, FILE *stream)
{
    const Plot *plot = &post->plot;
    location_commands_write(post, stream);
    clip_commands_write(post, stream);
    for (int k = 0; k < plot->held_count; k++) {
        if (plot->held[k].curve.held)
            continue;
        write_layer(post, &plot->held[k], stream);
        fputs("hold\n", stream);
    }
    if (!plot_awaits_layer(plot) || plot->held[plot->held_count - 1].curve.held)
        write_layer(post, &plot->layer, stream);
    if (*plot->history && plot->layer.format >= FORMAT_HISTORY) {
        fputs("history", stream);
        write_word(stream, plot->history);
        fputc('\n', stream);
    }
    course_commands_write(post, stream);
    if (plot->has_span) {
        fputs("span", stream);
        write_point(stream, 2, (Vector){{plot->span[0], plot->span[1]}});
        fputc('\n', stream);
    }
    if (plot->cleared)
        fputs("clear\n", stream);
}
