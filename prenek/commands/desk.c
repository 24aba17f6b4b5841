/* The drawing aids: the level in hand, the grids and the scale. */
#include <string.h>

#include "prenek/commands/arguments.h"
#include "prenek/levels.h"

static bool needs_space(const Call *call, Error *error)
{
    return draft_dim(draft_of(call)) == 3 ||
           error_input(error, NULL, 0, "'%s' is for 3-D meshes; use 'dimension 3' or 'extrude'",
                       call->command->name);
}

/* The level after the last is a new one, on top. */
static bool go_to_level(const Call *call, const Level *levels, int count, Error *error)
{
    Desk *desk = &draft_of(call)->desk;
    int number = 1;
    while (number <= count && levels[number - 1].floor < desk->floor - 1e-3 * desk->height)
        number++;
    const int step = text_equal(call->words[0], "up") - text_equal(call->words[0], "down");
    number += step;
    if (step == 0 && !call_integer(call, 0, 1, count + 1, &number, error))
        return false;
    if (number < 1 || number > count + 1)
        return error_input(error, NULL, 0, "there is no level %s this one%s",
                           step < 0 ? "below" : "above",
                           step < 0 ? "" : "; add elements here first");
    Level level = {desk->floor, desk->height};
    if (count > 0)
        level = levels[(number <= count ? number : count) - 1];
    level.floor += count > 0 && number > count ? level.height : 0;
    if (number <= count && (call->count > 1 || call_option(call, "floor")))
        return error_input(error, NULL, 0, "level %d has elements, which fix its height", number);
    if (!call_number(call, 1, &level.height, error) ||
        !call_option_number(call, "floor", &level.floor, error))
        return false;
    desk->floor = level.floor;
    desk->height = level.height;
    desk->on_ceiling = false;
    return level.height > 0 || error_input(error, NULL, 0, "a level's height must be positive");
}

static bool run_level(const Call *call, Error *error)
{
    int count = 0;
    Level *levels = draft_levels(draft_of(call), &count);
    const bool done = needs_space(call, error) && go_to_level(call, levels, count, error);
    free(levels);
    return done;
}

static bool run_ceiling(const Call *call, Error *error)
{
    return needs_space(call, error) &&
           call_switch(call, 0, &draft_of(call)->desk.on_ceiling, error);
}

static bool run_grid_switch(const Call *call, Error *error)
{
    Desk *desk = &draft_of(call)->desk;
    return call_switch(call, 0, variant_of(call) ? &desk->polar : &desk->cartesian, error);
}

static bool check_spacing(double spacing, Error *error)
{
    return spacing > 0 || error_input(error, NULL, 0, "a grid's spacing must be positive");
}

static bool run_grid_spacing(const Call *call, Error *error)
{
    double *spacing = draft_of(call)->desk.spacing;
    draft_of(call)->desk.cartesian = true;
    return call_number(call, 0, &spacing[0], error) &&
           call_number(call, call->count - 1, &spacing[1], error) &&
           check_spacing(fmin(spacing[0], spacing[1]), error);
}

static bool run_grid_rings(const Call *call, Error *error)
{
    Desk *desk = &draft_of(call)->desk;
    desk->polar = true;
    return call_integer(call, 0, 3, 3600, &desk->spokes, error) &&
           call_number(call, 1, &desk->ring_spacing, error) &&
           check_spacing(desk->ring_spacing, error) &&
           read_point(call, call->count > 2 ? call->words[2] : NULL, &desk->pole, error);
}

static bool run_scale_factors(const Call *call, Error *error)
{
    Vector low = {{-1, -1}}, high = {{1, 1}};
    if (call->count == 1 && !text_equal(call->words[0], "normalized"))
        return call_misused(call, error);
    if (call->count == 2 && (!read_point(call, call->words[0], &low, error) ||
                             !read_point(call, call->words[1], &high, error)))
        return false;
    const Vector size = vector_minus(high, low);
    memcpy(draft_of(call)->session->record->screen,
           (double[]){size.x[0], size.x[1], low.x[0], low.x[1]}, 4 * sizeof(double));
    return (size.x[0] > 0 && size.x[1] > 0 && vector_length(size) < 1e50) ||
           error_input(error, NULL, 0, "give the lower left corner, and then the upper right");
}

const Command desk_commands[] = {
    {"level", "up|down|NUMBER [HEIGHT] [floor=Z]", "Go to a level, or begin a new one on top",
     run_level, EDITS},
    {"ceiling", "on|off", "Work on the level's ceiling alone", run_ceiling, EDITS},
    {"grid cartesian", "on|off", "Snap the mouse to the Cartesian grid", run_grid_switch, EDITS},
    {"grid polar", "on|off", "Snap it to the polar grid, and make arcs of new sides",
     run_grid_switch, EDITS | 1},
    {"grid spacing", "DX [DY]", "Set the Cartesian grid", run_grid_spacing, EDITS},
    {"grid rings", "SPOKES DR [CENTRE]", "Set the polar grid", run_grid_rings, EDITS},
    {"scale factors", "normalized|POINT [POINT]", "Frame the drawing area by two corners",
     run_scale_factors, EDITS},
    {0},
};
