#include "prenek/cell.h"

#include "mesh/curve.h"
#include "mesh/handedness.h"

Patch cell_patch(const Cell *cell, int face)
{
    return cell->patch[face] ? *cell->patch[face] : (Patch){0};
}

Mesh cell_as_mesh(const Cell *cell, Element *copy)
{
    *copy = cell->element;
    return (Mesh){.dim = cell->dim, .element_count = 1, .elements = copy};
}

Vector blend_corners(int dim, const Vector *corners, Vector at)
{
    if (dim == 0)
        return *corners;
    return point_between(blend_corners(dim - 1, corners, at),
                         blend_corners(dim - 1, corners + (1 << (dim - 1)), at), at.x[dim - 1]);
}

static bool bends(const Curve *curve)
{
    return curve && curve->kind != CURVE_OTHER;
}

bool cell_is_curved(const Cell *cell)
{
    bool curved = false;
    for (int k = 0; k < MAX_EDGES; k++)
        curved = curved || bends(cell->edge[k]) || cell->face[k / 2];
    return curved;
}

/* 1 at that end of a direction, falling to 0 at the other. */
static double nearness(Vector at, int direction, int end)
{
    return end ? at.x[direction] : 1 - at.x[direction];
}

static Vector edge_blend(const Cell *cell, const Mesh *mesh, Vector at)
{
    Vector corners[MAX_CORNERS];
    for (int c = 0; c < MAX_CORNERS; c++)
        corners[c] = cell_corner(cell, c);
    Vector point = blend_corners(cell->dim, corners, at);
    for (int edge = 0; edge < MAX_EDGES; edge++) {
        const int direction = edge / 4;
        if (!bends(cell->edge[edge]) || at.x[direction] == 0 || at.x[direction] == 1)
            continue;
        const double weight = nearness(at, other_direction(direction, 0), edge % 2) *
                              nearness(at, other_direction(direction, 1), edge / 2 % 2);
        if (weight != 0)
            point =
                vector_step(point, weight,
                            curve_edge_departure(mesh, cell->edge[edge], 2 * at.x[direction] - 1));
    }
    return point;
}

/* The map once the faces up to the manual's `number` have been moved onto their surfaces. */
static Vector face_blend(const Cell *cell, const Mesh *mesh, int number, Vector at)
{
    if (number == 0)
        return edge_blend(cell, mesh, at);
    const int face = mesh_face_from_number(number), direction = face / 2;
    const Vector point = face_blend(cell, mesh, number - 1, at);
    if (!cell->face[face])
        return point;
    Vector on_face = at;
    on_face.x[direction] = face % 2;
    const Vector now = face_blend(cell, mesh, number - 1, on_face);
    const Vector goal =
        curve_face_point(mesh, cell->face[face], 2 * at.x[other_direction(direction, 0)] - 1,
                         2 * at.x[other_direction(direction, 1)] - 1, now);
    return vector_step(point, nearness(at, direction, face % 2), vector_minus(goal, now));
}

Vector cell_point(const Cell *cell, Vector at)
{
    Element copy;
    const Mesh mesh = cell_as_mesh(cell, &copy);
    bool surfaces = false;
    for (int face = 0; face < MAX_FACES; face++)
        surfaces = surfaces || cell->face[face];
    return face_blend(cell, &mesh, surfaces ? MAX_FACES : 0, at);
}

Vector cell_edge_point(const Cell *cell, int edge, double fraction)
{
    Vector at = reference_corner(edge_node(2, edge, 0));
    at.x[edge / 4] = fraction;
    return cell_point(cell, at);
}

Vector cell_face_point(const Cell *cell, int face, double a, double b)
{
    Vector at = {{0}};
    at.x[face / 2] = face % 2;
    at.x[other_direction(face / 2, 0)] = a;
    at.x[other_direction(face / 2, 1)] = cell->dim == 3 ? b : 0;
    return cell_point(cell, at);
}

/* Row d is the derivative along direction d; in 2-D the last is the unit vector along z. */
static Affine tangents_at(const Cell *cell, Vector at)
{
    const double step = 1e-5;
    Affine tangents = affine_translation((Vector){{0}});
    for (int d = 0; d < cell->dim; d++) {
        Vector before = at, after = at;
        before.x[d] -= step;
        after.x[d] += step;
        tangents.row[d] = vector_scaled(
            0.5 / step, vector_minus(cell_point(cell, after), cell_point(cell, before)));
    }
    return tangents;
}

bool cell_locate(const Cell *cell, Vector point, Vector *at)
{
    const double size = cell_size(cell);
    if (cell->dim == 2)
        point.x[2] = 0;
    if (vector_distance(point, cell_centre(cell)) > 1.5 * size)
        return false;
    *at = reference_centre(cell->dim);
    for (int iteration = 0; iteration < 12; iteration++) { /* Newton's method, kept inside */
        const Vector miss = vector_minus(point, cell_point(cell, *at));
        if (vector_length(miss) <= 1e-9 * size)
            return true;
        const Affine tangents = tangents_at(cell, *at), inverse = affine_inverse(&tangents);
        const Vector was = *at;
        for (int d = 0; d < cell->dim; d++) {
            const Vector gradient = {
                {inverse.row[0].x[d], inverse.row[1].x[d], inverse.row[2].x[d]}};
            at->x[d] = fmin(1, fmax(0, at->x[d] + vector_dot(gradient, miss)));
        }
        if (vector_distance(was, *at) < 1e-12)
            break;
    }
    return false;
}

Vector cell_centre(const Cell *cell)
{
    return point_between(cell_face_centre(cell, 0), cell_face_centre(cell, 1), 0.5);
}

Vector cell_face_centre(const Cell *cell, int face)
{
    Vector corners[4];
    for (int k = 0; k < 4; k++)
        corners[k] = cell_face_corner(cell, face, k);
    return blend_corners(cell->dim - 1, corners, (Vector){{0.5, 0.5}});
}

static Vector face_diagonal(const Cell *cell, int face, int k)
{
    const int last = (1 << (cell->dim - 1)) - 1;
    return vector_minus(cell_face_corner(cell, face, last - k), cell_face_corner(cell, face, k));
}

Vector cell_face_normal(const Cell *cell, int face)
{
    const Vector across = cell->dim == 3 ? face_diagonal(cell, face, 1) : (Vector){{0, 0, 1}};
    const Vector normal = vector_unit(vector_cross(face_diagonal(cell, face, 0), across));
    return vector_scaled((face % 2 == 1) != (face / 2 == 1) ? 1 : -1, normal);
}

double cell_face_size(const Cell *cell, int face)
{
    return fmax(vector_length(face_diagonal(cell, face, 0)),
                vector_length(face_diagonal(cell, face, 1)));
}

double cell_size(const Cell *cell)
{
    const int last = (1 << cell->dim) - 1;
    double size = 0;
    for (int c = 0; 2 * c < last; c++)
        size = fmax(size, vector_distance(cell_corner(cell, c), cell_corner(cell, last - c)));
    return size;
}

static double extreme_height(const Cell *cell, double sign)
{
    double maximum = -INFINITY;
    for (int c = 0; c < 1 << cell->dim; c++)
        maximum = fmax(maximum, sign * cell->element.corner[c][2]);
    return sign * maximum;
}

double cell_shortest_edge(const Cell *cell, int corner)
{
    double minimum = INFINITY;
    for (int d = 0; d < cell->dim; d++)
        minimum = fmin(minimum, vector_distance(cell_corner(cell, corner),
                                                cell_corner(cell, corner ^ 1 << d)));
    return minimum;
}

double cell_floor(const Cell *cell)
{
    return extreme_height(cell, -1);
}

double cell_ceiling(const Cell *cell)
{
    return extreme_height(cell, 1);
}

static Vector axis_of(const Cell *cell, int direction)
{
    if (direction == cell->dim)
        return (Vector){{0, 0, 1}};
    return vector_unit(vector_minus(cell_face_centre(cell, 2 * direction + 1),
                                    cell_face_centre(cell, 2 * direction)));
}

int cell_upright_direction(const Cell *cell)
{
    int best = 2;
    for (int d = 0; d < 2; d++)
        if (fabs(axis_of(cell, d).x[2]) > fabs(axis_of(cell, best).x[2]))
            best = d;
    return best;
}

bool cell_is_left_handed(const Cell *cell)
{
    return element_is_left_handed(&cell->element, cell->dim);
}

/* The slope, up to a factor, at node i of the line or parabola through n nodes `stride` apart. */
static Vector slope_at(const Vector *node, int n, int i, int stride)
{
    const Vector *first = node - i * stride;
    const Vector chord = vector_minus(first[(n - 1) * stride], first[0]);
    if (n == 2)
        return chord;
    const Vector bend = vector_step(vector_step(first[0], -2, first[stride]), 1, first[2 * stride]);
    return vector_step(chord, 2 * (i - 1), bend);
}

double cell_quality(const Cell *cell)
{
    const int n = cell_is_curved(cell) ? 3 : 2, count = n * n * (cell->dim == 3 ? n : 1);
    Vector nodes[27] = {{{0}}};
    for (int k = 0; k < count; k++) {
        const int i = k % 3, j = k / 3 % 3, layer = k / 9;
        nodes[k] = n == 2 ? cell_corner(cell, k)
                          : cell_point(cell, (Vector){{i / 2.0, j / 2.0, layer / 2.0}});
    }
    double minimum = 1;
    for (int k = 0; k < count; k++) {
        Affine tangents = affine_translation((Vector){{0}});
        for (int d = 0; d < cell->dim; d++) {
            const int stride = node_stride(n, d);
            tangents.row[d] = vector_unit(slope_at(&nodes[k], n, k / stride % n, stride));
        }
        const double sine = affine_determinant(&tangents);
        minimum = fmin(minimum, isnan(sine) ? 0 : sine);
    }
    return minimum;
}

const double cell_gauss_rule[2][CELL_GAUSS_POINTS] = {
    {0.046910077030668, 0.2307653449471585, 0.5, 0.7692346550528415, 0.953089922969332},
    {0.11846344252809454, 0.23931433524968324, 0.28444444444444444, 0.23931433524968324,
     0.11846344252809454}};

double cell_measure(const Cell *cell)
{
    /* Two points are exact for straight sides. */
    static const double straight_rule[2][CELL_GAUSS_POINTS] = {
        {0.21132486540518713, 0.7886751345948129}, {0.5, 0.5}};
    const bool curved = cell_is_curved(cell);
    const double(*rule)[CELL_GAUSS_POINTS] = curved ? cell_gauss_rule : straight_rule;
    const int n = curved ? CELL_GAUSS_POINTS : 2;
    double sum = 0;
    for (int k = 0; k < n * n * (cell->dim == 3 ? n : 1); k++) {
        Vector at = {{0}};
        double weight = 1;
        for (int d = 0; d < cell->dim; d++) {
            at.x[d] = rule[0][k / node_stride(n, d) % n];
            weight *= rule[1][k / node_stride(n, d) % n];
        }
        const Affine tangents = tangents_at(cell, at);
        sum += weight * affine_determinant(&tangents);
    }
    return sum;
}
