#include "postnek/commands/colour.h"

#include <string.h>

#include "postnek/commands/arguments.h"
#include "postnek/commands/axes.h"
#include "postnek/commands/stack.h"
#include "postnek/figure/curves.h"

static bool set_range(const Call *call, Error *error)
{
    Post *post = call->context;
    double range[2] = {0};
    const bool of_chart = curves_are_shown(post);
    if (of_chart && curves_held(&post->plot) > 0) /* they share one axis */
        return axes_take_range(call, 1, error);
    if (!call_is(call, "auto") && !call_interval(call, range, error))
        return false;
    for (int end = 0; of_chart && end < 2; end++)
        post->plot.chart.axes[1].has_end[end] = false;
    ColourChoice *colours = &call_layer(call)->colours;
    colours->has_range = !call_is(call, "auto");
    colours->low = range[0];
    colours->high = range[1];
    return true;
}

static bool set_levels(const Call *call, Error *error)
{
    int count = 0;
    if (!call_is(call, "smooth") && !call_integer(call, 0, 2, MAX_LEVELS, &count, error))
        return false;
    ColourChoice *colours = &call_layer(call)->colours;
    colours->level_count = count;
    colours->has_levels = false;
    return true;
}

static bool set_levels_at(const Call *call, Error *error)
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
    ColourChoice *colours = &call_layer(call)->colours;
    colours->level_count = count;
    colours->has_levels = true;
    memcpy(colours->levels, levels, sizeof levels);
    return true;
}

static bool set_map(const Call *call, Error *error)
{
    int map = MAP_GREY;
    if (!call_is(call, "gray") && !call_choice(call, 0, COLOUR_MAP_WORDS, &map, error))
        return false;
    call_layer(call)->colours.map = (ColourMap)map;
    return true;
}

enum { SET_RANGE, SET_LEVELS, SET_LEVELS_AT, SET_MAP };

static bool run_setting(const Call *call, Error *error)
{
    static bool (*const setters[])(const Call *, Error *) = {set_range, set_levels, set_levels_at,
                                                             set_map};
    Post *post = call->context;
    const Layer before = *plot_chosen(&post->plot);
    if (!setters[call->command->tag](call, error))
        return false;
    stack_show_colours(post, &before);
    return true;
}

const Command *colour_commands(void)
{
    static const Command commands[] = {
        {"range", "LOW,HIGH|auto...", "The range of the colours, or of a curve", run_setting,
         SET_RANGE},
        {"levels", "COUNT|smooth", "Equal bands of colour, or none", run_setting, SET_LEVELS},
        {"levels at", "VALUE...", "The values of contours, and where colours change", run_setting,
         SET_LEVELS_AT},
        {"colours", COLOUR_MAP_WORDS, "The colour map", run_setting, SET_MAP},
        {"colors", COLOUR_MAP_WORDS, "The same", run_setting, SET_MAP},
        {0},
    };
    return commands;
}

void colour_commands_write(const ColourChoice *colours, FILE *stream)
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
