/* Whole blocks of elements: made, imported and swept. */
#include "prenek/blocks.h"

#include "prenek/commands/arguments.h"
#include "prenek/import/import.h"
#include "prenek/levels.h"

static void free_grid_lines(GridLines *grid_lines, int count)
{
    for (int k = 0; k < count; k++)
        free(grid_lines[k].at);
}

static bool settle(Draft *draft, bool was_empty, Error *error)
{
    if (was_empty)
        draft_go_to_lowest_level(draft);
    return import_settle_dimension(draft, error);
}

static bool run_box(const Call *call, Error *error)
{
    Draft *draft = draft_of(call);
    const int first = draft->cells->count;
    GridLines grid_lines[3] = {{0}};
    bool done = true;
    double total = 1;
    for (int d = 0; done && d < call->count; d++) {
        done = read_grid_lines(call, call->words[d], &grid_lines[d], error);
        total *= grid_lines[d].count;
    }
    done = done && cells_check_growth(draft->cells, first + total, error);
    if (done)
        block_box(draft->cells, call->count, grid_lines, NULL);
    free_grid_lines(grid_lines, 3);
    return done && settle(draft, first == 0, error);
}

static bool check_angles(const GridLines *angles, double widest, Error *error)
{
    bool fit = angles->at[angles->count] - angles->at[0] <= 360 * (1 + 1e-12);
    for (int k = 0; k < angles->count; k++)
        fit = fit && angles->at[k + 1] - angles->at[k] <= widest * (1 + 1e-12);
    return fit || error_input(error, NULL, 0,
                              "the angles must span at most 360 degrees, and %g in one element; "
                              "write, say, 0,360:12",
                              widest);
}

static bool run_annulus(const Call *call, Error *error)
{
    Draft *draft = draft_of(call);
    GridLines grid_lines[2] = {{0}};
    Vector centre = {{0}};
    const bool done =
        read_grid_lines(call, call->words[0], &grid_lines[0], error) &&
        read_grid_lines(call, call->words[1], &grid_lines[1], error) &&
        check_angles(&grid_lines[1], 120, error) &&
        (grid_lines[0].at[0] > 0 ||
         error_input(error, NULL, 0, "the inner radius must be positive; use 'pipe' for a disc")) &&
        read_point(call, call_option(call, "centre"), &centre, error) &&
        cells_check_growth(draft->cells,
                           draft->cells->count + (double)grid_lines[0].count * grid_lines[1].count,
                           error);
    if (done)
        block_annulus(draft->cells, centre, &grid_lines[0], &grid_lines[1]);
    free_grid_lines(grid_lines, 2);
    return done && settle(draft, false, error);
}

/* A count stands for that many equal rings. */
static bool read_rings(const Call *call, int index, GridLines *rings, Error *error)
{
    StringList items = split_list(call->words[index], false);
    char *word = string_format("%s%s", items.count == 1 ? "0,1:" : "", call->words[index]);
    const bool read = read_grid_lines(call, word, rings, error);
    string_list_clear(&items);
    free(word);
    return read && ((rings->at[0] == 0 && rings->at[rings->count] == 1) ||
                    error_input(error, NULL, 0, "the rings' grid lines must run from 0 to 1"));
}

static bool run_o_grid(const Call *call, Error *error)
{
    Draft *draft = draft_of(call);
    const bool pipe = variant_of(call);
    OGrid grid = {0};
    bool done = call_number(call, 0, &grid.radius, error);
    grid.half_width = 0.45 * grid.radius;
    done = done &&
           (pipe ? call_option_number(call, "core", &grid.half_width, error)
                 : call_number(call, 1, &grid.half_width, error)) &&
           call_integer(call, 2 - pipe, 1, 10000, &grid.across, error) &&
           read_rings(call, 3 - pipe, &grid.rings, error) &&
           read_point(call, call_option(call, "centre"), &grid.centre, error) &&
           cells_check_growth(draft->cells,
                              draft->cells->count +
                                  grid.across * (4.0 * grid.rings.count + pipe * grid.across),
                              error);
    if (done && !(pipe ? grid.half_width > 0 && sqrt(2) * grid.half_width < grid.radius
                       : grid.radius > 0 && grid.radius < grid.half_width))
        done = error_input(error, NULL, 0,
                           "a circle of radius %g and a square of half-width %g will not do; the "
                           "%s must lie within the other",
                           grid.radius, grid.half_width, pipe ? "square" : "circle");
    if (done)
        (pipe ? block_pipe : block_round_cylinder)(draft->cells, &grid);
    free(grid.rings.at);
    return done && settle(draft, false, error);
}

static bool run_import(const Call *call, Error *error)
{
    Draft *draft = draft_of(call);
    const char *bodies = call_option(call, "bodies");
    const bool apart = bodies && text_equal(bodies, "apart");
    if (bodies && !apart && !text_equal(bodies, "joined"))
        return error_input(error, NULL, 0, "bodies is '%s'; it must be joined or apart", bodies);
    if (!variant_of(call))
        cells_remove(draft->cells, NULL);
    const int first = draft->cells->count;
    StringList notes = {0};
    const bool done = import_mesh(draft, call->count, call->words,
                                  apart ? BODIES_APART : BODIES_JOINED, &notes, error) &&
                      settle(draft, first == 0, error);
    for (int k = 0; done && k < notes.count; k++)
        interpreter_say(call->interpreter, "%s", notes.items[k]);
    string_list_clear(&notes);
    return done;
}

static bool run_sweep(const Call *call, Error *error)
{
    Draft *draft = draft_of(call);
    if (draft_dim(draft) == 3)
        return error_input(error, NULL, 0, "the mesh is 3-D already; '%s' needs a 2-D one",
                           call->command->name);
    GridLines grid_lines = {0};
    const bool done = read_grid_lines(call, call->words[0], &grid_lines, error) &&
                      (variant_of(call) ? check_angles(&grid_lines, 90, error) &&
                                              shaping_revolve(draft->cells, &grid_lines, error)
                                        : shaping_extrude(draft->cells, &grid_lines, error));
    free(grid_lines.at);
    return done && settle(draft, true, error);
}

const Command block_commands[] = {
    {"box", "XLINES YLINES [ZLINES]", "Add a box of elements between grid lines, as in 0,1:4",
     run_box, EDITS | ADDS},
    {"annulus", "RADII ANGLES [centre=POINT]", "Add a ring or a sector", run_annulus, EDITS | ADDS},
    {"ogrid", "RADIUS HALFWIDTH ACROSS RINGS [centre=POINT]",
     "Fill the space between a circle and the square round it", run_o_grid, EDITS | ADDS},
    {"pipe", "RADIUS ACROSS RINGS [core=HALFWIDTH] [centre=POINT]", "Fill a circle", run_o_grid,
     EDITS | ADDS | 1},
    {"import", "FILE [FACES.vtp...] [bodies=joined|apart]",
     "Replace the mesh by that of a file or a session", run_import,
     EDITS | READS_MESH | REPLACES_MESH},
    {"merge", "FILE [FACES.vtp...] [bodies=joined|apart]", "Add that mesh to this one", run_import,
     EDITS | READS_MESH | ADDS | 1},
    {"extrude", "ZLINES", "Sweep a 2-D mesh along z", run_sweep, EDITS_MESH},
    {"revolve", "ANGLES", "Sweep a 2-D mesh about the x axis", run_sweep, EDITS_MESH | 1},
    {0},
};
