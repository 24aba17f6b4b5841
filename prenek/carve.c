#include "prenek/carve.h"

#include <string.h>

#include "mesh/curve.h"

/* Symmetric, so that two cells that run along an edge in opposite senses agree on its curve. */
enum { START, THIRD, MIDDLE, TWO_THIRDS, END, NEAR_START, NEAR_END, SAMPLES };
static const double fractions[SAMPLES] = {0, 1.0 / 3, 0.5, 2.0 / 3, 1, 0.13, 0.87};

typedef struct {
    const Mesh *mesh;
    int edge;
    Vector point[SAMPLES];
    Vector departure[SAMPLES]; /* from the chord */
    double length, noise;
} Trace;

static double misfit(const Trace *trace, const Curve *curve)
{
    double maximum = 0;
    for (int k = THIRD; k < SAMPLES; k++) {
        const double miss = vector_distance(
            curve_edge_departure(trace->mesh, curve, 2 * fractions[k] - 1), trace->departure[k]);
        maximum = isnan(miss) ? INFINITY : fmax(maximum, miss);
    }
    return maximum;
}

static bool follows(const Trace *trace, const Curve *curve, double share_of_length)
{
    return misfit(trace, curve) <= share_of_length * trace->length + trace->noise;
}

/* 1 if the edge runs anticlockwise round its element. */
static double turn_of(int edge)
{
    return edge / 4 == edge % 2 ? 1 : -1;
}

static Curve arc_through(const Trace *trace)
{
    const Vector span = vector_minus(trace->point[END], trace->point[START]);
    const double rise =
        turn_of(trace->edge) * vector_cross(trace->departure[MIDDLE], span).x[2] / trace->length;
    const double radius = rise / 2 + trace->length * trace->length / (8 * rise);
    /* Rounding gives back the radius as it was typed. */
    const double scale = pow(10, 11 - floor(log10(fabs(radius))));
    return (Curve){.side = trace->edge, .kind = CURVE_CIRCLE, .c = {round(radius * scale) / scale}};
}

/* The departure is t (1 - t) ((1 - t) a - t b), where a and b are the slopes' excess at the ends.
 */
static Curve spline_through(const Trace *trace)
{
    Curve curve = {.side = trace->edge, .kind = CURVE_SPLINE};
    const int before = turn_of(trace->edge) > 0 ? 0 : 2;
    for (int axis = 0; axis < 2; axis++) {
        const double first = trace->departure[THIRD].x[axis];
        const double second = trace->departure[TWO_THIRDS].x[axis];
        const double start = trace->point[START].x[axis], end = trace->point[END].x[axis];
        curve.c[before + axis] = end - 2 * (9 * first - 4.5 * second + end - start);
        curve.c[2 - before + axis] = start + 2 * (4.5 * first - 9 * second + end - start);
    }
    return curve;
}

/* The source's wave, raised to the trace; it may also be upside down, as in a mirror. */
static bool find_wave(const Trace *trace, const Cell *source, Curve *wave)
{
    for (int k = 0; source && k < 2 * MAX_EDGES; k++) {
        if (!source->edge[k / 2] || source->edge[k / 2]->kind != CURVE_SINE)
            continue;
        const double *start = trace->point[START].x, *end = trace->point[END].x;
        double *c = wave->c;
        *wave = *source->edge[k / 2];
        wave->side = trace->edge;
        c[0] *= k % 2 ? -1 : 1;
        const double offset = start[1] - c[0] * sin(c[1] * start[0]);
        c[2] = fabs(offset - c[2]) <= 1e-3 * trace->length ? c[2] : offset;
        if (fabs(c[2] + c[0] * sin(c[1] * end[0]) - end[1]) <= 1e-3 * trace->length &&
            follows(trace, wave, 1e-7))
            return true;
    }
    return false;
}

static Curve best_curve(const Trace *trace, const CellMap *map)
{
    Curve parabola = {.side = trace->edge, .kind = CURVE_MIDPOINT}, wave;
    memcpy(parabola.c, trace->point[MIDDLE].x, sizeof(Vector));
    if (trace->edge / 4 == 2 || follows(trace, &parabola, 1e-13))
        return parabola;
    if (find_wave(trace, map->source, &wave))
        return wave;
    const Curve arc = arc_through(trace), spline = spline_through(trace);
    if (follows(trace, &spline, 1e-12) && !follows(trace, &arc, 1e-10))
        return spline;
    /* The tolerance is loose because an arc of nearly half a circle is sensitive to its radius. */
    return follows(trace, &arc, 1e-5) ||
                   (map->near_arcs && misfit(trace, &arc) < misfit(trace, &parabola))
               ? arc
               : parabola;
}

static const Curve *fit_edge(Cells *cells, const Cell *cell, int edge, const CellMap *map)
{
    Element copy;
    const Mesh mesh = cell_as_mesh(cell, &copy);
    Trace trace = {.mesh = &mesh, .edge = edge};
    Vector at = reference_corner(edge_node(2, edge, 0));
    for (int k = 0; k < SAMPLES; k++) {
        at.x[edge / 4] = fractions[k];
        trace.point[k] = map->point(map->context, at);
    }
    const Vector start = trace.point[START], end = trace.point[END];
    for (int k = 0; k < SAMPLES; k++)
        trace.departure[k] = vector_minus(trace.point[k], point_between(start, end, fractions[k]));
    trace.length = vector_distance(start, end);
    trace.noise = 1e-14 * vector_length(start);
    if (follows(&trace, &(Curve){.side = edge, .kind = CURVE_OTHER}, 1e-9))
        return NULL;
    const Curve curve = best_curve(&trace, map);
    return cells_keep(cells, &curve, sizeof curve);
}

void carve_shape(Cells *cells, Cell *cell, const CellMap *map)
{
    for (int c = 0; c < 1 << cell->dim; c++) {
        const Vector corner = map->point(map->context, reference_corner(c));
        for (int axis = 0; axis < cell->dim; axis++)
            cell->element.corner[c][axis] = corner.x[axis] + 0.0; /* no -0 */
    }
    for (int edge = 0; edge < MAX_EDGES; edge++)
        cell->edge[edge] =
            map->straight || !cell_has_edge(cell, edge) ? NULL : fit_edge(cells, cell, edge, map);
}

typedef struct {
    const Cell *parent;
    const Vector *corners;
    const Affine *motion;
} Part;

static Vector part_point(const void *context, Vector at)
{
    const Part *part = context;
    const Vector point =
        cell_point(part->parent, blend_corners(part->parent->dim, part->corners, at));
    return part->motion ? affine_apply(part->motion, point) : point;
}

/* The parent's face on which a face of the part lies, or -1. */
static int face_beneath(const Part *part, int face)
{
    const int dim = part->parent->dim;
    for (int beneath = 0; beneath < 2 * dim; beneath++) {
        bool on = true;
        for (int k = 0; on && k < 1 << (dim - 1); k++)
            on = part->corners[face_node(2, face, k)].x[beneath / 2] == beneath % 2;
        if (on)
            return beneath;
    }
    return -1;
}

/* Where the motion does not leave it a surface of its kind, the edges' parabolas stand in. */
static void inherit_surface(Cells *cells, Cell *cell, int face, Curve surface, const Affine *motion)
{
    surface.side = face;
    if (motion) {
        const double scale = pow(fabs(affine_determinant(motion)), 1.0 / cell->dim);
        const Vector centre = affine_apply(motion, vector_from(surface.c));
        for (int k = 0; k < 4; k++)
            surface.c[k] =
                surface.kind == CURVE_SPHERE && k < 3 ? centre.x[k] : scale * surface.c[k];
    }
    Element copy;
    const Mesh mesh = cell_as_mesh(cell, &copy);
    Error misfit;
    if (!curve_check(&mesh, &surface, &misfit))
        return;
    cell->face[face] = cells_keep(cells, &surface, sizeof surface);
    for (int edge = 0; edge < MAX_EDGES && surface.kind == CURVE_SPHERE; edge++)
        if (edge / 4 != face / 2 && (edge_node(2, edge, 0) >> face / 2 & 1) == face % 2)
            cell->edge[edge] = NULL;
}

static const Patch *moved_patch(Cells *cells, const Patch *patch, const Affine *motion)
{
    if (!patch || !patch->period || !motion)
        return patch;
    const Affine back = affine_inverse(motion), across = affine_then(&back, patch->period);
    const Affine period = affine_then(&across, motion);
    Patch moved = *patch;
    moved.period = cells_keep(cells, &period, sizeof period);
    return cells_keep_patch(cells, &moved);
}

Cell carve_part(Cells *cells, const Cell *parent, const Vector corners[MAX_CORNERS],
                const Affine *motion)
{
    const Part part = {parent, corners, motion};
    Cell cell = {.dim = parent->dim, .solid = parent->solid};
    cell.element.group = parent->element.group;
    CellMap map = {part_point, &part, !cell_is_curved(parent), .source = parent};
    for (int edge = 0; edge < MAX_EDGES && !motion; edge++)
        map.near_arcs |= parent->edge[edge] && parent->edge[edge]->kind == CURVE_CIRCLE;
    carve_shape(cells, &cell, &map);
    for (int face = 0; face < 2 * cell.dim; face++) {
        const int beneath = face_beneath(&part, face);
        if (beneath < 0)
            continue;
        cell.patch[face] = moved_patch(cells, parent->patch[beneath], motion);
        cell.marks |= (uint8_t)((parent->marks >> beneath & 1) << face);
        if (parent->face[beneath])
            inherit_surface(cells, &cell, face, *parent->face[beneath], motion);
    }
    return cell;
}

Cell carve_whole(Cells *cells, const Cell *parent, const Affine *motion, bool reverse)
{
    Vector corners[MAX_CORNERS];
    for (int c = 0; c < MAX_CORNERS; c++)
        corners[c] = reference_corner(c ^ reverse);
    return carve_part(cells, parent, corners, motion);
}

void carve_edge_like(Cells *cells, Cell *cell, int edge, const Cell *model, int model_edge,
                     const Affine *motion)
{
    const Vector start = cell_corner(cell, edge_node(2, edge, 0));
    const Vector first = affine_apply(motion, cell_edge_point(model, model_edge, 0));
    const Vector last = affine_apply(motion, cell_edge_point(model, model_edge, 1));
    const int reversed = vector_distance(start, last) < vector_distance(start, first);
    Vector corners[MAX_CORNERS]; /* the whole cell, collapsed onto the model's edge */
    for (int c = 0; c < MAX_CORNERS; c++)
        corners[c] = reference_corner(edge_node(2, model_edge, (c >> edge / 4 & 1) ^ reversed));
    const Part part = {model, corners, motion};
    cell->edge[edge] = fit_edge(cells, cell, edge, &(CellMap){part_point, &part, .source = model});
}
