/* Linear blending (Gordon and Hall's transfinite map): start from the multilinear image of the
 * corners, add each curved edge's departure from its chord, fading linearly to the opposite sides,
 * then move each curved face onto its surface, fading linearly to the opposite face. */
#include "mesh/shape.h"

#include "base/memory.h"
#include "mesh/curve.h"
#include "mesh/reference.h"

typedef struct {
    const Curve *edge[MAX_EDGES]; /* NULL where straight */
    const Curve *face[MAX_FACES];
} CurvedSides;

struct Shapes {
    const Mesh *mesh;    /* borrowed */
    CurvedSides **sides; /* [element], NULL if it has none */
};

/* One element's nodes while they are being placed. */
typedef struct {
    int dim, n, nodes;
    int layers;           /* nodes along t: n, or 1 in 2-D */
    const double *points; /* [n] */
    double *x;            /* [dim][nodes] */
} Grid;

Shapes *shapes_create(const Mesh *mesh, Error *error)
{
    Shapes *shapes = NEW(Shapes);
    shapes->mesh = mesh;
    shapes->sides = NEW_ARRAY(CurvedSides *, mesh->element_count);
    for (int k = 0; k < mesh->curve_count; k++) {
        const Curve *curve = &mesh->curves[k];
        if (curve->kind == CURVE_OTHER)
            continue;
        if (!curve_check(mesh, curve, error)) {
            shapes_destroy(shapes);
            return NULL;
        }
        if (!shapes->sides[curve->element])
            shapes->sides[curve->element] = NEW(CurvedSides);
        CurvedSides *sides = shapes->sides[curve->element];
        (curve_is_face(curve) ? sides->face : sides->edge)[curve->side] = curve;
    }
    return shapes;
}

void shapes_destroy(Shapes *shapes)
{
    if (!shapes)
        return;
    for (int element = 0; element < shapes->mesh->element_count; element++)
        free(shapes->sides[element]);
    free((void *)shapes->sides);
    free(shapes);
}

bool shapes_is_curved(const Shapes *shapes, int element)
{
    const Placement *placement = shapes->mesh->placement;
    return placement ? placement->is_curved(placement, element) : shapes->sides[element] != NULL;
}

/* Exact at both ends, and throughout if the two are equal: planes x = constant stay plane. */
static double between(double low, double high, double r)
{
    const double half = (high - low) / 2;
    return r < 0 ? low + (1 + r) * half : high - (1 - r) * half;
}

static void place_multilinear(const Grid *grid, const Element *element)
{
    double *x = grid->x;
    for (int axis = 0; axis < grid->dim; axis++)
        for (int k = 0; k < grid->layers; k++) {
            double layer[4];
            for (int c = 0; c < 4; c++)
                layer[c] =
                    between(element->corner[c][axis],
                            element->corner[grid->dim == 3 ? c + 4 : c][axis], grid->points[k]);
            for (int j = 0; j < grid->n; j++) {
                const double left = between(layer[0], layer[2], grid->points[j]);
                const double right = between(layer[1], layer[3], grid->points[j]);
                for (int i = 0; i < grid->n; i++)
                    *x++ = between(left, right, grid->points[i]);
            }
        }
}

/* Moves a line of nodes, from `first` along `direction`: by `shift` at `end`, less and less toward
 * the other. */
static void shift_line(const Grid *grid, int first, int direction, int end, Vector shift)
{
    const int stride = node_stride(grid->n, direction);
    for (int k = 0; k < grid->n; k++) {
        const double weight = between(1 - end, end, grid->points[k]);
        for (int axis = 0; axis < grid->dim; axis++)
            grid->x[axis * grid->nodes + first + k * stride] += weight * shift.x[axis];
    }
}

static void blend_edge(const Grid *grid, const Mesh *mesh, const Curve *curve)
{
    const int direction = curve->side / 4;
    const int end_a = curve->side % 2;
    const int end_b = curve->side / 2 % 2;
    for (int i = 1; i < grid->n - 1; i++) {
        const Vector departure = curve_edge_departure(mesh, curve, grid->points[i]);
        for (int b = 0; b < grid->layers; b++) {
            const double weight = between(1 - end_b, end_b, grid->points[b]);
            shift_line(grid, node_at(grid->n, direction, i, 0, b), other_direction(direction, 0),
                       end_a, vector_scaled(weight, departure));
        }
    }
}

static void blend_face(const Grid *grid, const Mesh *mesh, const Curve *curve)
{
    const int direction = curve->side / 2;
    for (int b = 0; b < grid->layers; b++)
        for (int a = 0; a < grid->n; a++) {
            const int node = face_node(grid->n, curve->side, a + grid->n * b);
            const Vector now = node_position(grid->dim, grid->nodes, grid->x, node);
            const Vector goal =
                curve_face_point(mesh, curve, grid->points[a], grid->points[b], now);
            shift_line(grid, node_at(grid->n, direction, 0, a, b), direction, curve->side % 2,
                       vector_minus(goal, now));
        }
}

void shapes_evaluate(const Shapes *shapes, int element, int n, const double *points, double *x)
{
    const Mesh *mesh = shapes->mesh;
    if (mesh->placement && shapes_is_curved(shapes, element)) {
        mesh->placement->evaluate(mesh->placement, element, n, points, x);
        return;
    }
    const int layers = mesh->dim == 3 ? n : 1;
    Grid grid = {mesh->dim, n, n * n * layers, layers, points, NULL};
    grid.x = x;
    place_multilinear(&grid, &mesh->elements[element]);
    const CurvedSides *sides = shapes->sides[element];
    if (!sides)
        return;
    for (int edge = 0; edge < MAX_EDGES; edge++)
        if (sides->edge[edge])
            blend_edge(&grid, mesh, sides->edge[edge]);
    /* The order matters where two curved faces meet; the manual's is the one Nek5000 follows. */
    for (int number = 1; number <= MAX_FACES; number++) {
        const Curve *curve = sides->face[mesh_face_from_number(number)];
        if (curve)
            blend_face(&grid, mesh, curve);
    }
}
