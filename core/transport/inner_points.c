/* A point lies in one of the layers of nodes that are parallel to the face. Where the normal leaves
 * the element at once, that is the face itself. */
#include "transport/inner_points.h"

#include <math.h>

#include "base/memory.h"
#include "mesh/reference.h"

#define PROBE 1e-6
#define OUTSIDE (1 + 1e-6)

enum { ITERATIONS = 5 };

typedef struct {
    int slot, direction, layer;
    double place[2]; /* within the layer */
} Point;

struct InnerPoints {
    const Space *space;
    Point *items; /* [node] */
};

/* Sets the field's indices of a point's layer of nodes, and their weights. Returns how many. */
static int stencil(const Space *space, const Point *point, int *indices, double *weights)
{
    const int n = space->n, count = space->points / n;
    double along[2][MAX_RULE_POINTS] = {{1}, {1}};
    for (int d = 0; d < space->dim - 1; d++)
        rule_basis(&space->rule, point->place[d], along[d], NULL);
    for (int k = 0; k < count; k++) {
        indices[k] = space_index(space, point->slot,
                                 node_at(n, point->direction, point->layer, k % n, k / n));
        weights[k] = along[0][k % n] * along[1][k / n];
    }
    return count;
}

/* How far a point is from a node's normal, along its tangents. x is [element's node][axis]. */
static void find_offset(const Space *space, const Patch *patch, int node, const double *x,
                        const Point *point, double offset[2])
{
    int indices[MAX_NORDER * MAX_NORDER];
    double weights[MAX_NORDER * MAX_NORDER];
    const int count = stencil(space, point, indices, weights);
    offset[0] = offset[1] = 0;
    for (int k = 0; k < count; k++)
        for (int axis = 0; axis < space->dim; axis++)
            for (int d = 0; d < (space->dim == 3 ? 2 : 1); d++)
                offset[d] += weights[k] * patch->frame[1 + d][axis][node] *
                             (x[3 * (indices[k] / LANES % space->points) + axis] -
                              patch->position[axis][node]);
}

/* Moves a point within its layer onto the normal, by Newton's method. False if that is outside. */
static bool align(const Space *space, const Patch *patch, int node, const double *x, Point *point)
{
    for (int iteration = 0; iteration < ITERATIONS; iteration++) {
        double offset[2], slopes[2][2] = {{1, 0}, {0, 1}};
        find_offset(space, patch, node, x, point, offset);
        for (int d = 0; d < (space->dim == 3 ? 2 : 1); d++) {
            Point moved = *point;
            moved.place[d] += PROBE;
            find_offset(space, patch, node, x, &moved, slopes[d]);
            for (int k = 0; k < 2; k++)
                slopes[d][k] = (slopes[d][k] - offset[k]) / PROBE;
        }
        const double determinant = slopes[0][0] * slopes[1][1] - slopes[0][1] * slopes[1][0];
        point->place[0] -= (offset[0] * slopes[1][1] - offset[1] * slopes[1][0]) / determinant;
        point->place[1] -= (offset[1] * slopes[0][0] - offset[0] * slopes[0][1]) / determinant;
    }
    return fabs(point->place[0]) <= OUTSIDE && fabs(point->place[1]) <= OUTSIDE;
}

InnerPoints *inner_points_create(const Space *space, const Patch *patch)
{
    const int n = space->n, nodes = space->points / n;
    InnerPoints *points = NEW(InnerPoints);
    *points = (InnerPoints){space, NEW_ARRAY(Point, patch->count)};
    double *x = NEW_ARRAY(double, 3 * space->points);
    for (int node = 0; node < patch->count; node++) {
        const int slot = patch->faces[node / nodes] / MAX_FACES,
                  face = patch->faces[node / nodes] % MAX_FACES;
        for (int p = 0; node % nodes == 0 && p < space->points; p++)
            space_node_position(space, space_index(space, slot, p), x + 3 * p);
        for (int depth = n - 1; depth >= 0; depth--) {
            Point *point = &points->items[node];
            *point = (Point){slot,
                             face / 2,
                             face % 2 ? n - 1 - depth : depth,
                             {space->rule.points[node % n],
                              space->dim == 3 ? space->rule.points[node % nodes / n] : 0}};
            if (depth > 0 && align(space, patch, node, x, point))
                break;
        }
    }
    free(x);
    return points;
}

void inner_points_destroy(InnerPoints *points)
{
    if (points)
        free(points->items);
    free(points);
}

double inner_points_value(const InnerPoints *points, const State *state, int variable, int node)
{
    int indices[MAX_NORDER * MAX_NORDER];
    double weights[MAX_NORDER * MAX_NORDER], sum = 0;
    const int count = stencil(points->space, &points->items[node], indices, weights);
    for (int k = 0; k < count; k++)
        sum += weights[k] * state_value(state, variable, indices[k]);
    return sum;
}
