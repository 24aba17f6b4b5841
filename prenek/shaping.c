#include "prenek/shaping.h"

#include <string.h>

#include "mesh/curve.h"
#include "mesh/place.h"
#include "prenek/carve.h"

static const double LARGEST_COORDINATE = 1e50;

static bool corner_is_at(const Cell *cell, int corner, Vector point)
{
    return vector_distance(cell_corner(cell, corner), point) <=
           1e-2 * cell_shortest_edge(cell, corner);
}

bool shaping_check(const Cells *cells, int index, Error *error)
{
    const Cell *cell = &cells->items[index];
    const double size = cell_size(cell);
    for (int c = 0; c < 1 << cell->dim; c++) {
        const Vector corner = cell_corner(cell, c);
        if (!(vector_length(corner) < LARGEST_COORDINATE))
            return error_input(error, NULL, 0, "a corner of element %d would be out of range",
                               index + 1);
        for (int other = 0; other < c; other++)
            if (vector_distance(corner, cell_corner(cell, other)) <= 1e-12 * size)
                return error_input(error, NULL, 0,
                                   "element %d would have two corners at %s; give it distinct ones",
                                   index + 1, place_of_point(cell->dim, corner.x).text);
    }
    Element copy;
    const Mesh mesh = cell_as_mesh(cell, &copy);
    for (int k = 0; k < MAX_EDGES + MAX_FACES; k++) {
        const Curve *curve = k < MAX_EDGES ? cell->edge[k] : cell->face[k - MAX_EDGES];
        Error fault;
        if (!curve || curve->kind == CURVE_OTHER || curve_check(&mesh, curve, &fault))
            continue;
        /* The message calls the one element of that mesh number 1. */
        const char *mention = strstr(fault.message, "element 1 ");
        if (!mention)
            return error_input(error, NULL, 0, "%s", fault.message);
        return error_input(error, NULL, 0, "%.*selement %d%s", (int)(mention - fault.message),
                           fault.message, index + 1, mention + strlen("element 1"));
    }
    return true;
}

/* The edge of the cell that joins two points, or -1. */
static int edge_joining(const Cell *cell, const Vector ends[2])
{
    for (int c = 0; c < 1 << cell->dim; c++)
        if (corner_is_at(cell, c, ends[0]))
            for (int d = 0; d < cell->dim; d++)
                if (corner_is_at(cell, c ^ 1 << d, ends[1]))
                    return edge_between(c, c ^ 1 << d);
    return -1;
}

static void edge_ends(const Cell *cell, int edge, const Affine *motion, Vector ends[2])
{
    for (int k = 0; k < 2; k++)
        ends[k] = affine_apply(motion, cell_corner(cell, edge_node(2, edge, k)));
}

/* The cells that may share a corner with this one. */
static Wanted wanted_round(const Cell *cell)
{
    Wanted box = wanted_near(cell_corner(cell, 0), 0);
    for (int c = 0; c < 1 << cell->dim; c++) {
        const Wanted corner = wanted_near(cell_corner(cell, c), 1e-2 * cell_shortest_edge(cell, c));
        for (int axis = 0; axis < 3; axis++) {
            box.low.x[axis] = fmin(box.low.x[axis], corner.low.x[axis]);
            box.high.x[axis] = fmax(box.high.x[axis], corner.high.x[axis]);
        }
    }
    return box;
}

bool shaping_add(Cells *cells, Cell cell, Error *error)
{
    const Affine rest = affine_translation((Vector){{0}});
    if (cell_is_left_handed(&cell))
        cell = carve_whole(cells, &cell, NULL, true);
    const Wanted near = wanted_round(&cell);
    for (int index = 0; cells_seek(cells, &near, &index); index++)
        for (int k = 0; k < MAX_EDGES; k++) {
            const Cell *other = &cells->items[index];
            if (!other->edge[k])
                continue;
            Vector ends[2];
            edge_ends(other, k, &rest, ends);
            const int edge = edge_joining(&cell, ends);
            if (edge >= 0)
                carve_edge_like(cells, &cell, edge, other, k, &rest);
        }
    cells_add(cells, &cell);
    return shaping_check(cells, cells->count - 1, error);
}

/* A corner has at most this many periodic images, itself included. */
enum { MAX_IMAGES = 8 };

typedef struct {
    int count;
    Affine motion[MAX_IMAGES];
} Images;

static bool face_has(const Cell *cell, int face, Vector point)
{
    bool found = false;
    for (int k = 0; k < 1 << (cell->dim - 1); k++)
        found = found || corner_is_at(cell, face_node(2, face, k), point);
    return found;
}

/* As Link.shared tells, but without linking the whole mesh anew after each edit. */
static bool is_shared(const Cells *cells, int index, int face)
{
    const Cell *cell = &cells->items[index];
    const Wanted near = wanted_near(cell_face_corner(cell, face, 0), 0);
    for (int other = 0; cells_seek(cells, &near, &other); other++)
        for (int side = 0; other != index && side < 2 * cell->dim; side++) {
            bool same = true;
            for (int k = 0; same && k < 1 << (cell->dim - 1); k++)
                same = face_has(&cells->items[other], side, cell_face_corner(cell, face, k));
            if (same)
                return true;
        }
    return false;
}

static void add_image(Images *images, Affine motion, Vector point, double tolerance)
{
    for (int i = 0; i < images->count; i++)
        if (vector_distance(affine_apply(&motion, point), affine_apply(&images->motion[i], point)) <
            tolerance)
            return;
    if (images->count < MAX_IMAGES)
        images->motion[images->count++] = motion;
}

/* The motions that take the edge between two points, or a corner given twice, to its images. */
static Images images_of(const Cells *cells, Vector start, Vector end)
{
    Images images = {1, {affine_translation((Vector){{0}})}};
    for (int done = 0; done < images.count; done++) {
        const Affine *so_far = &images.motion[done];
        const Vector ends[] = {affine_apply(so_far, start), affine_apply(so_far, end)};
        Wanted near = wanted_near(ends[0], 0);
        near.periodic = true;
        for (int k = 0; cells_seek(cells, &near, &k); k++)
            for (int face = 0; face < MAX_FACES; face++) {
                const Cell *cell = &cells->items[k];
                const Affine *period = cell->patch[face] ? cell->patch[face]->period : NULL;
                if (period && face_has(cell, face, ends[0]) && face_has(cell, face, ends[1]) &&
                    !is_shared(cells, k, face))
                    add_image(&images, affine_then(so_far, period), point_between(start, end, 0.5),
                              1e-2 * cell_face_size(cell, face));
            }
    }
    return images;
}

/* A mid-side point goes half of the way with each end of its edge. */
static void move_corner(Cells *cells, Cell *cell, int corner, Vector to)
{
    const Vector shift = vector_minus(to, cell_corner(cell, corner));
    memcpy(cell->element.corner[corner], to.x, sizeof to);
    for (int d = 0; d < cell->dim; d++) {
        const Curve **edge = &cell->edge[edge_between(corner, corner ^ 1 << d)];
        if (!*edge || (*edge)->kind != CURVE_MIDPOINT)
            continue;
        Curve curve = **edge;
        for (int axis = 0; axis < 3; axis++)
            curve.c[axis] += shift.x[axis] / 2;
        *edge = cells_keep(cells, &curve, sizeof curve);
    }
}

/* The first cell from *index on that may have one of the images of a point. */
static bool seek_images(const Cells *cells, const Images *images, Vector point, int *index)
{
    int first = cells->count;
    for (int i = 0; i < images->count; i++) {
        const Wanted near = wanted_near(affine_apply(&images->motion[i], point), 0);
        int k = *index;
        first = cells_seek(cells, &near, &k) && k < first ? k : first;
    }
    *index = first;
    return first < cells->count;
}

bool shaping_move(Cells *cells, Vector from, Vector to, Error *error)
{
    const Images images = images_of(cells, from, from);
    for (int k = 0; seek_images(cells, &images, from, &k); k++) {
        const Cell was = cells->items[k];
        bool moved = false;
        for (int i = 0; i < images.count; i++) {
            const Vector image = affine_apply(&images.motion[i], from);
            for (int c = 0; c < 1 << was.dim; c++)
                if (corner_is_at(&was, c, image)) {
                    move_corner(cells, cells_edit(cells, k), c,
                                affine_apply(&images.motion[i], to));
                    moved = true;
                }
        }
        if (moved && !shaping_check(cells, k, error))
            return false;
    }
    return true;
}

bool shaping_curve(Cells *cells, int index, int edge, const Curve *curve, Error *error)
{
    cells_edit(cells, index)->edge[edge] = curve ? cells_keep(cells, curve, sizeof *curve) : NULL;
    if (!shaping_check(cells, index, error))
        return false;
    const Cell model = cells->items[index];
    const Images images = images_of(cells, cell_corner(&model, edge_node(2, edge, 0)),
                                    cell_corner(&model, edge_node(2, edge, 1)));
    for (int i = 0; i < images.count; i++) {
        Vector ends[2];
        edge_ends(&model, edge, &images.motion[i], ends);
        const Wanted near = wanted_near(ends[0], 0);
        for (int k = 0; cells_seek(cells, &near, &k); k++) {
            const int same = edge_joining(&cells->items[k], ends);
            if (same >= 0 && (k != index || same != edge))
                carve_edge_like(cells, cells_edit(cells, k), same, &model, edge, &images.motion[i]);
        }
    }
    return true;
}

bool shaping_transform(Cells *cells, const bool *chosen, const Affine *motion, int copies,
                       Error *error)
{
    const int count = cells->count;
    double total = count;
    for (int k = 0; k < count; k++)
        total += (double)copies * chosen[k];
    if (!cells_check_growth(cells, total, error))
        return false;
    Affine so_far = *motion;
    for (int copy = 0; copy < copies || copy == 0; copy++) {
        for (int k = 0; k < count; k++) {
            if (!chosen[k])
                continue;
            const Cell moved =
                carve_whole(cells, &cells->items[k], &so_far, affine_determinant(&so_far) < 0);
            if (copies > 0)
                cells_add(cells, &moved);
            else
                *cells_edit(cells, k) = moved;
            if (!shaping_check(cells, copies > 0 ? cells->count - 1 : k, error))
                return false;
        }
        so_far = affine_then(&so_far, motion);
    }
    return true;
}

typedef struct {
    const Cell *base;
    double from, to;
    bool revolves;
} Sweep;

static Vector swept_point(const void *context, Vector at)
{
    const Sweep *sweep = context;
    const Vector point = cell_point(sweep->base, (Vector){{at.x[0], at.x[1]}});
    const double along =
        point_between((Vector){{sweep->from}}, (Vector){{sweep->to}}, at.x[2]).x[0];
    if (!sweep->revolves)
        return (Vector){{point.x[0], point.x[1], along}};
    const Vector turn = direction_at(along);
    return (Vector){{point.x[0], point.x[1] * turn.x[0], point.x[1] * turn.x[1]}};
}

static bool sweep_cells(Cells *cells, const GridLines *grid_lines, bool revolves, Error *error)
{
    const int count = cells->count;
    if (!cells_check_growth(cells, (double)count * grid_lines->count, error))
        return false;
    Cell *bases = memcpy(NEW_ARRAY(Cell, count), cells->items, (size_t)count * sizeof *bases);
    const Patch *first = cells_named_patch(cells, revolves ? "start" : "floor");
    const Patch *last = cells_named_patch(cells, revolves ? "end" : "ceiling");
    cells_remove(cells, NULL);
    for (int layer = 0; layer < grid_lines->count; layer++)
        for (const Cell *base = bases; base < bases + count; base++) {
            const Sweep sweep = {base, grid_lines->at[layer], grid_lines->at[layer + 1], revolves};
            Cell cell = {.dim = 3, .solid = base->solid, .element.group = base->element.group};
            carve_shape(cells, &cell,
                        &(CellMap){swept_point, &sweep, !revolves && !cell_is_curved(base),
                                   .source = base});
            memcpy((void *)cell.patch, (const void *)base->patch, sizeof cell.patch);
            cell.patch[4] = layer == 0 ? first : NULL;
            cell.patch[5] = layer == grid_lines->count - 1 ? last : NULL;
            cells_add(cells, &cell);
        }
    free(bases);
    return true;
}

bool shaping_extrude(Cells *cells, const GridLines *heights, Error *error)
{
    return sweep_cells(cells, heights, false, error);
}

bool shaping_revolve(Cells *cells, const GridLines *angles, Error *error)
{
    Vector low, high;
    cells_bounds(cells, &low, &high);
    if (low.x[1] <= 1e-9 * high.x[1])
        return error_input(error, NULL, 0,
                           "the mesh reaches y = %g, and elements on the axis would become wedges; "
                           "keep it above y = 0, or extrude a pipe section",
                           low.x[1]);
    return sweep_cells(cells, angles, true, error);
}
