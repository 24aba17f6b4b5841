/* The manual's GLOBAL REFINE menu, and refinement of everything or along walls. */
#include "prenek/commands/arguments.h"
#include "prenek/levels.h"
#include "prenek/refine.h"

static bool run_refine(const Call *call, Error *error)
{
    int parts = 2;
    return call_integer(call, 0, 2, 10000, &parts, error) &&
           refine_all(draft_of(call)->cells, parts, error);
}

/* The face of a cell at the end of an edge that is lower along the edge's main axis. */
static FaceRef face_at_lower_end(const Cells *cells, int index, int edge)
{
    const Cell *cell = &cells->items[index];
    const Vector span = vector_minus(cell_corner(cell, edge_node(2, edge, 1)),
                                     cell_corner(cell, edge_node(2, edge, 0)));
    int axis = 0;
    for (int k = 1; k < 3; k++)
        axis = fabs(span.x[k]) > fabs(span.x[axis]) * (1 + 1e-9) ? k : axis;
    return (FaceRef){index, edge / 4 * 2 + (span.x[axis] < 0)};
}

static bool run_zipper(const Call *call, Error *error)
{
    Draft *draft = draft_of(call);
    Pick pick;
    double fraction = 0.5;
    if (!select_edge(call, call->words[0], &pick, error) ||
        !read_fraction(call, 1, &fraction, error))
        return false;
    FaceRef face = face_at_lower_end(draft->cells, pick.cell, pick.part);
    return refine_zipper(draft->cells, links_update(draft->links), &(FaceList){1, &face}, fraction,
                         error);
}

static bool run_split_floor(const Call *call, Error *error)
{
    Draft *draft = draft_of(call);
    FaceList floors = {0};
    for (int k = 0; k < draft->cells->count && draft_dim(draft) == 3; k++) {
        const Cell *cell = &draft->cells->items[k];
        if (draft_on_level(draft, cell))
            face_list_add(&floors,
                          face_at_lower_end(draft->cells, k, 4 * cell_upright_direction(cell)));
    }
    double fraction = 0.5;
    const bool done =
        (floors.count > 0 ||
         error_input(error, NULL, 0, "there is no floor to split; go to a level of a 3-D mesh")) &&
        read_fraction(call, 0, &fraction, error) &&
        refine_zipper(draft->cells, links_update(draft->links), &floors, fraction, error);
    draft->desk.height *= fraction;
    free(floors.items);
    return done;
}

static bool run_spider_web(const Call *call, Error *error)
{
    Draft *draft = draft_of(call);
    int cell = 0;
    double fraction = 0.5;
    if (!select_one_cell(call, call->words[0], &cell, error) ||
        !read_fraction(call, 1, &fraction, error))
        return false;
    refine_spider_web(draft->cells, links_update(draft->links), cell, fraction);
    return true;
}

static bool run_frame(const Call *call, Error *error)
{
    Draft *draft = draft_of(call);
    const int single = variant_of(call);
    int cell = -1;
    double fraction = 0.5;
    Pick pick;
    return (!single || select_one_cell(call, call->words[0], &cell, error)) &&
           select_corner(call, call->words[single], cell, &pick, error) &&
           read_fraction(call, single + 1, &fraction, error) &&
           refine_frame(draft->cells, links_update(draft->links), pick.cell, pick.part, fraction,
                        !single, error);
}

static bool run_wall_layers(const Call *call, Error *error)
{
    Draft *draft = draft_of(call);
    FaceList faces = {0};
    int layers = 1;
    double fraction = 0.4;
    const bool done = call_integer(call, 1, 1, 30, &layers, error) &&
                      read_fraction(call, 2, &fraction, error) &&
                      (pow(fraction, layers) >= 1e-7 ||
                       error_input(error, NULL, 0,
                                   "the last layer would be too thin to tell its sides apart; "
                                   "use fewer, or a larger fraction")) &&
                      select_faces(call, call->words[0], ANY_BOUNDARY, &faces, error) &&
                      refine_wall(draft->cells, draft->links, &faces, layers, fraction, error);
    free(faces.items);
    return done;
}

const Command refine_commands[] = {
    {"zipper", "SIDE [FRACTION]", "Split a side, and go on across the mesh", run_zipper,
     EDITS_MESH},
    {"spider web", "ELEMENT [FRACTION]", "Split an element into five", run_spider_web, EDITS_MESH},
    {"picture frame", "CORNER [FRACTION]", "Split each element at a corner into three", run_frame,
     EDITS_MESH},
    {"corner frame", "ELEMENT CORNER [FRACTION]", "Split one element into three", run_frame,
     EDITS_MESH | 1},
    {"split floor", "[FRACTION]", "Split the level into two", run_split_floor, EDITS_MESH},
    {"refine", "[PARTS]", "Split every element in each direction", run_refine, EDITS_MESH},
    {"wall layers", "FACES [COUNT [FRACTION]]", "Add thin layers along a boundary", run_wall_layers,
     EDITS_MESH},
    {0},
};
