/* Commands that choose the quantity, location, format and colours. */
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "postnek/catalogue.h"
#include "postnek/chart.h"
#include "postnek/commands.h"
#include "postnek/scene.h"
#include "postnek/site.h"

/* A change to the layer brings it back after `clear`. */
static Layer *edited_layer(const Call *call)
{
    Post *post = call->context;
    post->plot.cleared = false;
    return &post->plot.layer;
}

static bool is_station(const Post *post, const char *name)
{
    for (int k = 0; k < post->records.station_count; k++)
        if (text_equal(post->records.stations[k].name, name))
            return true;
    return false;
}

static bool run_quantity(const Call *call, Error *error)
{
    Post *post = call->context;
    char text[SETTING_SIZE];
    if (post->sweep)
        return call_setting(call, 0, post->plot.layer.quantity, error);
    if (!post_ready(post, error) || !call_setting(call, 0, text, error))
        return false;
    /* A history may hold what the dump does not. */
    const bool of_history = post->plot.layer.format >= FORMAT_HISTORY;
    if (!of_history && !post_quantity(post, text, error))
        return false;
    const NamedQuantity *named = catalogue_find(text);
    Layer *layer = edited_layer(call);
    snprintf(layer->quantity, SETTING_SIZE, "%.*s",
             named ? (int)strcspn(named->names, " ") : SETTING_SIZE - 1,
             named ? named->names : text);
    layer->label[0] = '\0';
    layer->component = COMPONENT_AUTO;
    layer->colours =
        (ColourChoice){.map = layer->colours.map,
                       .level_count = layer->colours.has_levels ? 0 : layer->colours.level_count};
    if (!is_station(post, post->plot.history))
        post->plot.history[0] = '\0';
    return true;
}

static bool run_label(const Call *call, Error *error)
{
    return call_setting(call, 0, edited_layer(call)->label, error);
}

static bool run_component(const Call *call, Error *error)
{
    int component = 0;
    if (!call_choice(call, 0, COMPONENT_WORDS, &component, error))
        return false;
    edited_layer(call)->component = (Component)component;
    return true;
}

static bool run_derivative(const Call *call, Error *error)
{
    int word = 0;
    if (!call_choice(call, 0, "off|x|y|z", &word, error))
        return false;
    edited_layer(call)->derivative = word - 1;
    return true;
}

/* A span of time means nothing to a profile, nor one of distance to a history. */
static void set_format(const Call *call, PlotFormat format)
{
    Post *post = call->context;
    Layer *layer = edited_layer(call);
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

/* Locations ------------------------------------------------------------------------------------ */

static bool run_point(const Call *call, Error *error)
{
    Plot *plot = &((Post *)call->context)->plot;
    if (!call_points(call, 1, &plot->point, error))
        return false;
    plot->has_point = true;
    plot->history[0] = '\0';
    return true;
}

static bool run_line(const Call *call, Error *error)
{
    Post *post = call->context;
    Plot *plot = &post->plot;
    Line line;
    if (!call_points(call, 2, line.ends, error))
        return false;
    if (vector_distance(line.ends[0], line.ends[1]) == 0)
        return error_input(error, NULL, 0,
                           "the line's ends are the same point; give two different ones");
    plot->line_count = call->command->tag ? plot->line_count : 0;
    plot->lines = memory_grow(plot->lines, (size_t)plot->line_count, sizeof line);
    plot->lines[plot->line_count++] = line;
    if (post->dataset->snapshot->dim == 2)
        plot->layer.site = (Site){0};
    return true;
}

static bool set_site(const Call *call, const Site *site, Error *error)
{
    Post *post = call->context;
    if (!post_ready(post, error))
        return false;
    if (post->dataset->snapshot->dim == 2 && !site_is_of_faces(site))
        return error_input(error, post->dataset->name, 0,
                           "is 2-D, and '%s' needs a 3-D mesh; leave it out", call->command->name);
    if (!site_check(post, site, error) ||
        (site->kind == SITE_ISOSURFACE && !post_quantity(post, site->text, error)))
        return false;
    edited_layer(call)->site = *site;
    return true;
}

static bool run_plane(const Call *call, Error *error)
{
    Site site = {.kind = SITE_PLANES};
    int axis = 0;
    if (!post_ready(call->context, error) || !call_choice(call, 0, "x|y|z", &axis, error))
        return false;
    const Snapshot *snapshot = ((Post *)call->context)->dataset->snapshot;
    for (int k = 0; k < call->count; k++) {
        const bool is_axis = call_choice(call, k, "x|y|z", &axis, error);
        int next = 0;
        if (is_axis && k + 1 < call->count && !call_choice(call, k + 1, "x|y|z", &next, error))
            continue;
        if (site.plane_count == MAX_PLANES)
            return error_input(error, NULL, 0, "a plot can have %d planes; use 'hold' for more",
                               MAX_PLANES);
        Plane *plane = &site.planes[site.plane_count++];
        *plane = (Plane){axis, (snapshot->low[axis] + snapshot->high[axis]) / 2};
        if (fabs(plane->position) < 1e-6 * snapshot_size(snapshot))
            plane->position = 0;
        if (!is_axis && !call_number(call, k, &plane->position, error))
            return false;
    }
    return set_site(call, &site, error);
}

static bool run_faces(const Call *call, Error *error)
{
    Site site = {.kind = (SiteKind)call->command->tag};
    return call_setting(call, 0, site.text, error) && set_site(call, &site, error);
}

static bool run_isosurface(const Call *call, Error *error)
{
    Site site = {.kind = SITE_ISOSURFACE};
    Call formula = *call;
    formula.count--;
    return call_setting(&formula, 0, site.text, error) &&
           call_number(call, call->count - 1, &site.level, error) && set_site(call, &site, error);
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
        snprintf(text, sizeof text, "%s", post->records.integrals.words[0]);
    memcpy(post->plot.history, text, sizeof text);
    set_format(call, post->plot.layer.format == FORMAT_SPECTRUM ? FORMAT_SPECTRUM : FORMAT_HISTORY);
    return true;
}

static bool read_interval(const Call *call, double interval[2], Error *error)
{
    if (call_numbers(call, 0, 2, 2, interval, error) < 0)
        return false;
    return (interval[0] < interval[1] && isfinite(interval[1] - interval[0])) ||
           error_input(error, NULL, 0, "%s: %g is not below %g; give the lower end first",
                       call->command->name, interval[0], interval[1]);
}

static bool run_span(const Call *call, Error *error)
{
    Plot *plot = &((Post *)call->context)->plot;
    double span[2] = {0};
    if (!call_is(call, "all") && !read_interval(call, span, error))
        return false;
    plot->has_span = !call_is(call, "all");
    memcpy(plot->span, span, sizeof span);
    return true;
}

/* Colours -------------------------------------------------------------------------------------- */

static bool run_range(const Call *call, Error *error)
{
    double range[2] = {0};
    if (!call_is(call, "auto") && !read_interval(call, range, error))
        return false;
    ColourChoice *colours = &edited_layer(call)->colours;
    colours->has_range = !call_is(call, "auto");
    colours->low = range[0];
    colours->high = range[1];
    return true;
}

static bool run_levels(const Call *call, Error *error)
{
    int count = 0;
    if (!call_is(call, "smooth") && !call_integer(call, 0, 2, MAX_LEVELS, &count, error))
        return false;
    ColourChoice *colours = &edited_layer(call)->colours;
    colours->level_count = count;
    colours->has_levels = false;
    return true;
}

static bool run_levels_at(const Call *call, Error *error)
{
    double levels[MAX_LEVELS] = {0};
    const int count = call_numbers(call, 0, 1, MAX_LEVELS, levels, error);
    for (int k = 1; k < count; k++)
        if (levels[k] <= levels[k - 1])
            return error_input(error, NULL, 0,
                               "level %g is not above %g; list the levels from the lowest up",
                               levels[k], levels[k - 1]);
    if (count < 0)
        return false;
    ColourChoice *colours = &edited_layer(call)->colours;
    colours->level_count = count;
    colours->has_levels = true;
    memcpy(colours->levels, levels, sizeof levels);
    return true;
}

static bool run_colours(const Call *call, Error *error)
{
    int map = MAP_GREY;
    if (!call_is(call, "gray") && !call_choice(call, 0, COLOUR_MAP_WORDS, &map, error))
        return false;
    edited_layer(call)->colours.map = (ColourMap)map;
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
    const Layer *layer = edited_layer(call);
    if (chart_is_wanted(post))
        return report_chart(call, error);
    Drawing drawing;
    double value = 0;
    if (!drawing_prepare(post, layer, false, &drawing, error) ||
        (drawing.format == FORMAT_VALUE && !point_value(post, layer, &value, error)))
        return false;
    if (drawing.format == FORMAT_VALUE)
        report(call, "value", drawing.label.text, value);
    else if (drawing.quantity)
        interpreter_say(call->interpreter, "%s from %.7g to %.7g at time %.9g", drawing.label.text,
                        drawing.summary.least, drawing.summary.most,
                        post->dataset->snapshot->header.time);
    return true;
}

static bool run_hold(const Call *call, Error *error)
{
    Post *post = call->context;
    Plot *plot = &post->plot;
    if (!post_ready(post, error))
        return false;
    plot->cleared = false;
    if (chart_is_wanted(post))
        return error_input(error, NULL, 0,
                           "an x-y plot cannot be held; save it as .csv to combine it with others");
    plot->held = memory_grow(plot->held, (size_t)plot->held_count, sizeof(Layer));
    plot->held[plot->held_count++] = plot->layer;
    return true;
}

static bool run_clear(const Call *call, Error *error)
{
    (void)error;
    Plot *plot = &((Post *)call->context)->plot;
    plot->held_count = plot->annotation_count = 0;
    plot->cleared = true;
    return true;
}

const Command *layer_commands(void)
{
    static const Command commands[] = {
        {"plot", "[QUANTITY...]", "Show the plot, and print its range, value, integral or peak",
         run_plot, 0},
        {"hold", "", "Keep the plot under those that follow", run_hold, 0},
        {"clear", "", "Drop held plots and annotations, and show the mesh", run_clear, 0},
        {"quantity", "QUANTITY...", "A name or a formula; resets its label, component and range",
         run_quantity, 0},
        {"label", "[TEXT...]", "The quantity's name on the plot; with no text, its own", run_label,
         0},
        {"component", COMPONENT_WORDS, "Which scalar of a vector to plot", run_component, 0},
        {"derivative", "x|y|z|off", "Plot a derivative of the quantity", run_derivative, 0},
        {"format", FORMAT_WORDS, "How to plot", run_format, 0},
        {"point", "X,Y[,Z]...", "For a value; a history takes the nearest history point", run_point,
         0},
        {"line", "X,Y[,Z] [X,Y[,Z]]...", "For a profile: its two ends", run_line, false},
        {"line add", "X,Y[,Z] [X,Y[,Z]]...", "One more line, for a set of profiles", run_line,
         true},
        {"plane", "x|y|z [POSITION...]", "Plot on planes: 'plane x 1 2 z 0'", run_plane, 0},
        {"walls", "", "Plot on all walls", run_faces, SITE_WALLS},
        {"boundaries", "[NAME]", "Plot on all boundaries, or on a named one", run_faces,
         SITE_BOUNDARIES},
        {"isosurface", "QUANTITY VALUE...", "Plot on the surface where a quantity has a value",
         run_isosurface, 0},
        {"history", "[POINT|FORMULA...]", "Plot the history at a point, or of a formula of columns",
         run_history, false},
        {"integral", "[COLUMN...]", "Plot the history of an integral quantity", run_history, true},
        {"span", "FROM,TO|all...", "The part of a history, or of a profile, to use", run_span, 0},
        {"range", "LOW,HIGH|auto...", "The range of the colours, or of a curve", run_range, 0},
        {"levels", "COUNT|smooth", "Equal bands of colour, or none", run_levels, 0},
        {"levels at", "VALUE...", "The values of contours, and where colours change", run_levels_at,
         0},
        {"colours", COLOUR_MAP_WORDS, "The colour map", run_colours, 0},
        {"colors", COLOUR_MAP_WORDS, "The same", run_colours, 0},
        {0},
    };
    return commands;
}

/* As a script ---------------------------------------------------------------------------------- */

static void write_site(const Post *post, const Site *site, FILE *stream)
{
    const Snapshot *snapshot = post->dataset->snapshot;
    if (site->kind == SITE_PLANES &&
        (snapshot->dim == 2 || (site->plane_count == 0 && post->plot.held_count == 0)))
        return;
    fputs(phrase_choice("plane|walls|boundaries|isosurface", site->kind).text, stream);
    for (int k = 0; site->kind == SITE_PLANES && k < site_plane_count(site); k++) {
        fprintf(stream, " %c", "xyz"[site_plane(site, snapshot, k).axis]);
        write_number(stream, site_plane(site, snapshot, k).position);
    }
    if (*site->text)
        write_word(stream, site->text);
    if (site->kind == SITE_ISOSURFACE)
        write_number(stream, site->level);
    fputc('\n', stream);
}

static void write_colours(const ColourChoice *colours, FILE *stream)
{
    fprintf(stream, "colours %s\nrange", phrase_choice(COLOUR_MAP_WORDS, colours->map).text);
    if (colours->has_range)
        write_point(stream, 2, (Vector){{colours->low, colours->high}});
    fprintf(stream, "%s\nlevels%s", colours->has_range ? "" : " auto",
            colours->has_levels         ? " at"
            : colours->level_count == 0 ? " smooth"
                                        : "");
    for (int k = 0; colours->has_levels && k < colours->level_count; k++)
        write_number(stream, colours->levels[k]);
    if (!colours->has_levels && colours->level_count > 0)
        write_number(stream, colours->level_count);
    fputc('\n', stream);
}

static void write_layer(const Post *post, const Layer *layer, FILE *stream)
{
    fprintf(stream, "format %s\n", phrase_choice(FORMAT_WORDS, layer->format).text);
    if (*layer->quantity) {
        fputs("quantity", stream);
        write_word(stream, layer->quantity);
        fputc('\n', stream);
    }
    if (*layer->label) {
        fputs("label", stream);
        write_word(stream, layer->label);
        fputc('\n', stream);
    }
    fprintf(stream, "component %s\nderivative %s\n",
            phrase_choice(COMPONENT_WORDS, layer->component).text,
            phrase_choice("off|x|y|z", layer->derivative + 1).text);
    write_site(post, &layer->site, stream);
    write_colours(&layer->colours, stream);
}

void layer_commands_write(const Post *post, FILE *stream)
{
    const Plot *plot = &post->plot;
    const int dim = post->dataset->snapshot->dim;
    if (plot->has_point) {
        fputs("point", stream);
        write_point(stream, dim, plot->point);
        fputc('\n', stream);
    }
    for (int k = 0; k < plot->line_count; k++) {
        fputs("line add", stream);
        write_point(stream, dim, plot->lines[k].ends[0]);
        write_point(stream, dim, plot->lines[k].ends[1]);
        fputc('\n', stream);
    }
    for (int k = 0; k < plot->held_count; k++) {
        write_layer(post, &plot->held[k], stream);
        fputs("hold\n", stream);
    }
    write_layer(post, &plot->layer, stream);
    if (*plot->history && plot->layer.format >= FORMAT_HISTORY) {
        fputs("history", stream);
        write_word(stream, plot->history);
        fputc('\n', stream);
    }
    if (plot->has_span) {
        fputs("span", stream);
        write_point(stream, 2, (Vector){{plot->span[0], plot->span[1]}});
        fputc('\n', stream);
    }
    if (plot->cleared)
        fputs("clear\n", stream);
}
