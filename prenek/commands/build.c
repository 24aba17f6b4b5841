/* The manual's BUILD menu: single elements, their corners and curved sides. */
#include <string.h>

#include "prenek/carve.h"
#include "prenek/commands/arguments.h"

/* On a polar grid, a side whose ends are equally far from the pole is an arc about it. */
static void curve_round_pole(Cells *cells, Cell *cell, Vector pole, int edge, double tolerance)
{
    Vector start = vector_minus(cell_corner(cell, edge_node(2, edge, 0)), pole);
    Vector end = vector_minus(cell_corner(cell, edge_node(2, edge, 1)), pole);
    start.x[2] = end.x[2] = 0;
    const double radius = (vector_length(start) + vector_length(end)) / 2;
    const double turn = vector_cross(start, end).x[2] * (edge / 4 == edge % 2 ? 1 : -1);
    if (edge / 4 == 2 || fabs(vector_length(start) - radius) > tolerance * radius ||
        fabs(turn) <= 1e-9 * radius * radius)
        return;
    const Curve arc = {.side = edge, .kind = CURVE_CIRCLE, .c = {copysign(radius, turn)}};
    cell->edge[edge] = cells_keep(cells, &arc, sizeof arc);
}

static bool run_add(const Call *call, Error *error)
{
    Draft *draft = draft_of(call);
    const Desk *desk = &draft->desk;
    Cell cell = {.dim = draft_dim(draft)};
    if (call->count != 4 && call->count != 1 << cell.dim)
        return call_misused(call, error);
    for (int number = 1; number <= 1 << cell.dim; number++) {
        Vector point = {{0, 0, desk->floor}};
        if (!read_point(call, call->words[(number - 1) % call->count], &point, error))
            return false;
        point.x[2] = cell.dim == 2 ? 0 : point.x[2] + (number > call->count ? desk->height : 0);
        memcpy(cell.element.corner[mesh_corner_from_number(number)], point.x, sizeof point);
    }
    if (cell_is_left_handed(&cell))
        cell = carve_whole(draft->cells, &cell, NULL, true);
    for (int edge = 0; desk->polar && edge < MAX_EDGES; edge++)
        if (cell_has_edge(&cell, edge))
            curve_round_pole(draft->cells, &cell, desk->pole, edge, 1e-9);
    return shaping_add(draft->cells, cell, error);
}

static bool run_delete(const Call *call, Error *error)
{
    bool *chosen = select_cells(call, call->words[0], error);
    if (!chosen)
        return false;
    cells_remove(draft_of(call)->cells, chosen);
    free(chosen);
    return true;
}

static bool run_move(const Call *call, Error *error)
{
    Draft *draft = draft_of(call);
    Pick pick;
    if (!select_corner(call, call->words[0], -1, &pick, error))
        return false;
    const Cell cell = draft->cells->items[pick.cell];
    for (int end = 0; end <= pick.through; end++) {
        const Vector from = cell_corner(&cell, pick.part ^ end << cell_upright_direction(&cell));
        Vector to = from;
        if (!read_point(call, call->words[1], &to, error))
            return false;
        to.x[2] = cell.dim == 2 || end ? from.x[2] : to.x[2];
        if (!shaping_move(draft->cells, from, to, error))
            return false;
    }
    return true;
}

enum { STRAIGHT = CURVE_OTHER };

static bool read_spline(const Call *call, const Cell *cell, Curve *curve, Error *error)
{
    Vector first = {{0}}, second = {{0}};
    if (!read_point(call, call->words[1], &first, error) ||
        !read_point(call, call->words[2], &second, error))
        return false;
    /* Each point belongs to the end that it is nearer to. */
    const int edge = curve->side, before = edge / 4 == edge % 2 ? 0 : 1;
    const Vector along = vector_minus(cell_corner(cell, edge_node(2, edge, 1 - before)),
                                      cell_corner(cell, edge_node(2, edge, before)));
    const int swapped = vector_dot(along, vector_minus(second, first)) < 0;
    memcpy(curve->c + 2 * swapped, first.x, 2 * sizeof(double));
    memcpy(curve->c + 2 - 2 * swapped, second.x, 2 * sizeof(double));
    return true;
}

static bool read_curve(const Call *call, const Cell *cell, Curve *curve, Error *error)
{
    Vector middle = cell_edge_point(cell, curve->side, 0.5);
    switch (curve->kind) {
    case CURVE_CIRCLE:
        return call_number(call, 1, &curve->c[0], error);
    case CURVE_SPLINE:
        return read_spline(call, cell, curve, error);
    case CURVE_SINE:
        return call_number(call, 1, &curve->c[2], error) &&
               call_number(call, 2, &curve->c[0], error) &&
               call_number(call, 3, &curve->c[1], error);
    case CURVE_MIDPOINT:
        if (!read_point(call, call->words[1], &middle, error))
            return false;
        memcpy(curve->c, middle.x, (size_t)cell->dim * sizeof(double));
        return true;
    default:
        return true;
    }
}

static bool run_curve(const Call *call, Error *error)
{
    Draft *draft = draft_of(call);
    Pick pick;
    if (!select_edge(call, call->words[0], &pick, error))
        return false;
    const Cell cell = draft->cells->items[pick.cell];
    const int upright = cell_upright_direction(&cell);
    for (int end = 0; end <= pick.through; end++) {
        const int edge = edge_between(edge_node(2, pick.part, 0) ^ end << upright,
                                      edge_node(2, pick.part, 1) ^ end << upright);
        Curve curve = {.side = edge, .kind = (CurveKind)variant_of(call)};
        if (!read_curve(call, &cell, &curve, error) ||
            !shaping_curve(draft->cells, pick.cell, edge,
                           variant_of(call) == STRAIGHT ? NULL : &curve, error))
            return false;
    }
    return true;
}

static bool round_face(Draft *draft, FaceRef face, Vector centre, Error *error)
{
    Cell cell = draft->cells->items[face.element];
    int count = 0;
    for (int edge = 0; edge < MAX_EDGES; edge++) {
        if (!cell_has_edge(&cell, edge) || edge / 4 == face.face / 2 ||
            (edge_node(2, edge, 0) >> face.face / 2 & 1) != face.face % 2)
            continue;
        cell.edge[edge] = NULL;
        curve_round_pole(draft->cells, &cell, centre, edge, 1e-3);
        count += cell.edge[edge] != NULL;
        if (cell.edge[edge] &&
            !shaping_curve(draft->cells, face.element, edge, cell.edge[edge], error))
            return false;
    }
    return count > 0 || error_input(error, NULL, 0,
                                    "the corners of side %d of element %d are not equally far "
                                    "from that centre; check the centre and the choice of sides",
                                    mesh_face_number(face.face), face.element + 1);
}

static bool sphere_face(Draft *draft, FaceRef face, Vector centre, Error *error)
{
    Cell *cell = cells_edit(draft->cells, face.element);
    const double radius = vector_distance(cell_face_corner(cell, face.face, 0), centre);
    const Curve sphere = {.side = face.face,
                          .kind = CURVE_SPHERE,
                          .c = {centre.x[0], centre.x[1], centre.x[2], radius}};
    cell->face[face.face] = cells_keep(draft->cells, &sphere, sizeof sphere);
    return shaping_check(draft->cells, face.element, error);
}

static bool run_round(const Call *call, Error *error)
{
    Vector centre = {{0}};
    FaceList faces = {0};
    bool done = read_point(call, call->count > 1 ? call->words[1] : NULL, &centre, error) &&
                select_faces(call, call->words[0], ANY_BOUNDARY, &faces, error);
    const bool sphere = variant_of(call) && draft_dim(draft_of(call)) == 3;
    for (int k = 0; done && k < faces.count; k++)
        done = (sphere ? sphere_face : round_face)(draft_of(call), faces.items[k], centre, error);
    free(faces.items);
    return done;
}

const Command build_commands[] = {
    {"element add", "POINT POINT POINT POINT ...",
     "Add an element by its corners; in 3-D four on the level's floor, or all eight", run_add,
     EDITS | ADDS},
    {"element delete", "ELEMENTS", "Delete elements", run_delete, EDITS_MESH},
    {"corner move", "CORNER POINT", "Move a corner, in all elements that share it", run_move,
     EDITS_MESH},
    {"curve circle", "SIDE RADIUS", "Make an arc; a positive radius bulges out", run_curve,
     EDITS_MESH | CURVE_CIRCLE},
    {"curve spline", "SIDE POINT POINT", "Make a cubic, with a point beyond each end", run_curve,
     EDITS_MESH | CURVE_SPLINE},
    {"curve sine", "SIDE Y0 A ALPHA", "Make the wave y = Y0 + A sin(ALPHA x)", run_curve,
     EDITS_MESH | CURVE_SINE},
    {"curve parabola", "SIDE POINT", "Make a parabola with this middle", run_curve,
     EDITS_MESH | CURVE_MIDPOINT},
    {"curve straight", "SIDE", "Straighten a side", run_curve, EDITS_MESH | STRAIGHT},
    {"curve round", "FACES [CENTRE]", "Make boundary faces arcs about a centre", run_round,
     EDITS_MESH},
    {"curve sphere", "FACES [CENTRE]", "Make them parts of a sphere", run_round, EDITS_MESH | 1},
    {0},
};
