/* The spectral operator's derivative at a node is replaced by the differences to its two
 * neighbours, each standing for the part of the node's quadrature weight that lies on its side.
 * With the same weights w and metric terms, and with s running over the sides,
 *
 *     v' A u = the sum over nodes and s of  share(s) w J k (grad r_a . grad r_b) d_a v d_b u,
 *     v' C u = the same sum of              share(s) w J (flux . grad r_a) v d_a u.
 *
 * A is within a factor of about pi^2 / 4 of the spectral stiffness matrix, at any order (Orszag,
 * J. Comput. Phys. 37, 1980; Deville and Mund, J. Comput. Phys. 60, 1985). Where convection would
 * make a coupling along a grid line positive, diffusion is added to it: a share of what would make
 * it 0. */
#include "linear/low_order/stencil.h"

#include <string.h>

static int neighbour_along(int direction, int side)
{
    return 2 * direction + side;
}

/* For a < b, and sides 0 or 1. */
static int neighbour_across(int dim, int a, int side_a, int b, int side_b)
{
    return 2 * dim + 4 * (a + b - 1) + 2 * (side_a != side_b) + side_a;
}

Stencil stencil_of(const Space *space, double upwinding)
{
    const int dim = space->dim;
    Stencil stencil = {.count = dim == 3 ? MAX_NEIGHBOURS : 8, .upwinding = upwinding};
    for (int a = 0; a < dim; a++)
        for (int side = 0; side < 2; side++) {
            stencil.steps[neighbour_along(a, side)][a] = 2 * side - 1;
            for (int k = 2 * (a + 1); k < 2 * dim; k++) {
                int *steps = stencil.steps[neighbour_across(dim, a, side, k / 2, k % 2)];
                steps[a] = 2 * side - 1;
                steps[k / 2] = 2 * (k % 2) - 1;
            }
        }
    for (int k = 0; k < stencil.count; k++)
        stencil.strides[k] =
            stencil.steps[k][0] + space->n * (stencil.steps[k][1] + space->n * stencil.steps[k][2]);
    double border = -1; /* between the parts of two nodes */
    for (int i = 0; i < space->n; i++) {
        stencil.behind[i] = (space->rule.points[i] - border) / space->rule.weights[i];
        border += space->rule.weights[i];
    }
    return stencil;
}

/* At one node, times its weight. */
typedef struct {
    Vec diffusion[3][3], convection[3]; /* by direction in the element */
} Metrics;

static Metrics metrics_at(const Helmholtz *helmholtz, Vec *const *flux, double scale, int batch,
                          int point)
{
    const Space *space = helmholtz->laplacian->space;
    const LaplacianWeights *weighting = &helmholtz->laplacian->weighting;
    const int dim = space->dim, points = space->points;
    const size_t i = (size_t)batch * points + point;
    const Vec inverse = vec_inverse(space->mapping->determinant[point]);
    const Vec weight = space->mass[i] / scale;
    const Vec conductance = helmholtz->diffusion * weight *
                            (weighting->diffusivity ? weighting->diffusivity[i] : vec_all(1));
    Vec gradients[3][3], driven[3][3];
    Metrics metrics = {0};
    for (int k = 0; k < dim * dim; k++)
        driven[k / dim][k % dim] = gradients[k / dim][k % dim] =
            space->mapping->cofactor[k * points + point] * inverse;
    for (int k = 0; weighting->anisotropy[0] && k < dim * dim; k++) {
        driven[k / dim][k % dim] = (Vec){0};
        for (int c = 0; c < dim; c++)
            driven[k / dim][k % dim] +=
                weighting->anisotropy[tensor_entry(k % dim, c)][i] * gradients[k / dim][c];
    }
    for (int a = 0; a < dim; a++)
        for (int c = 0; c < dim; c++) {
            for (int b = a; b < dim; b++)
                metrics.diffusion[a][b] += conductance * gradients[a][c] * driven[b][c];
            if (flux)
                metrics.convection[a] += weight * flux[c][i] * gradients[a][c];
        }
    return metrics;
}

/* One side of a node, along one direction. */
typedef struct {
    double share, slope; /* the second is the difference's factor, with its sign */
} Side;

/* A symmetric coupling between a point and one of its neighbours. */
static void couple(const Stencil *stencil, int point, int neighbour, Vec value, Vec *couplings)
{
    couplings[point * stencil->count + neighbour] += value;
    couplings[(point + stencil->strides[neighbour]) * stencil->count + (neighbour ^ 1)] += value;
}

static void find_sides(const Stencil *stencil, const Space *space, int point, Side (*sides)[2])
{
    const double *r = space->rule.points;
    for (int a = 0; a < space->dim; a++, point /= space->n) {
        const int i = point % space->n;
        sides[a][0] = i > 0 ? (Side){stencil->behind[i], 1 / (r[i - 1] - r[i])} : (Side){0};
        sides[a][1] =
            i + 1 < space->n ? (Side){1 - stencil->behind[i], 1 / (r[i + 1] - r[i])} : (Side){0};
    }
}

static void add_along(const Stencil *stencil, const Helmholtz *helmholtz, const Metrics *metrics,
                      int point, Vec *couplings)
{
    const Space *space = helmholtz->laplacian->space;
    Side sides[3][2] = {0};
    find_sides(stencil, space, point, sides);
    for (int k = 0; k < 2 * space->dim; k++) {
        const Side side = sides[k / 2][k % 2];
        if (side.share == 0)
            continue;
        couple(stencil, point, k,
               -side.share * side.slope * side.slope * metrics->diffusion[k / 2][k / 2], couplings);
        couplings[point * stencil->count + k] +=
            side.share * side.slope * metrics->convection[k / 2];
    }
}

/* (v_a - v)(u_b - u) + (v_b - v)(u_a - u) couples the node to both neighbours, and those to each
 * other. */
static void add_across(const Stencil *stencil, const Space *space, const Metrics *metrics,
                       int point, Vec *couplings)
{
    Side sides[3][2] = {0};
    find_sides(stencil, space, point, sides);
    for (int j = 0; j < 2 * space->dim; j++)
        for (int k = 2 * (j / 2 + 1); k < 2 * space->dim; k++) {
            const Side a = sides[j / 2][j % 2], b = sides[k / 2][k % 2];
            if (a.share == 0 || b.share == 0)
                continue;
            const Vec value =
                a.share * b.share * a.slope * b.slope * metrics->diffusion[j / 2][k / 2];
            couple(stencil, point, j, -value, couplings);
            couple(stencil, point, k, -value, couplings);
            couple(stencil, point + stencil->strides[j],
                   neighbour_across(space->dim, j / 2, 1 - j % 2, k / 2, k % 2), value, couplings);
        }
}

static void upwind(const Stencil *stencil, const Space *space, Vec *couplings)
{
    for (int point = 0; point < space->points; point++)
        for (int a = 0, rest = point; a < space->dim; a++, rest /= space->n) {
            const int k = neighbour_along(a, 1);
            if (rest % space->n == space->n - 1)
                continue;
            const Vec forth = couplings[point * stencil->count + k];
            const Vec back = couplings[(point + stencil->strides[k]) * stencil->count + (k ^ 1)];
            couple(stencil, point, k, -stencil->upwinding * vec_max(vec_max(forth, back), (Vec){0}),
                   couplings);
        }
}

void stencil_batch(const Stencil *stencil, const Helmholtz *helmholtz, Vec *const *flux,
                   double scale, int batch, Vec *couplings)
{
    const Space *space = helmholtz->laplacian->space;
    const bool skewed =
        space->domain->kind[batch] != BATCH_BOX || helmholtz->laplacian->weighting.anisotropy[0];
    memset(couplings, 0, (size_t)space->points * stencil->count * sizeof *couplings);
    mapping_differentiate(space->mapping, batch);
    for (int point = 0; point < space->points; point++) {
        const Metrics metrics = metrics_at(helmholtz, flux, scale, batch, point);
        add_along(stencil, helmholtz, &metrics, point, couplings);
    }
    if (flux)
        upwind(stencil, space, couplings);
    for (int point = 0; skewed && point < space->points; point++) {
        const Metrics metrics = metrics_at(helmholtz, NULL, scale, batch, point);
        add_across(stencil, space, &metrics, point, couplings);
    }
}
