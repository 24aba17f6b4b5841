/* The integrand is a product of three polynomials of degree n - 1. Dealiasing integrates it on
 * m >= (3 n - 2) / 2 Gauss points, which is exact on a box, and keeps the operator skew (Malm et
 * al., J. Sci. Comput. 57, 2013):
 *
 *     out = I' [ w sum over directions d of U_d df/dr_d ],     U_d = cofactor[d] . c.
 *
 * The fluxes U are found once for a batch, and serve all its fields. */
#include "sem/convection.h"

#include <string.h>

#include "base/memory.h"
#include "sem/mapping.h"
#include "sem/solenoidal.h"

struct Convection {
    const Space *space;
    int first_convected, field_count;
    Interpolator *to_grid;
    ConvectionMatrices matrices;
    Solenoidal *solenoidal;     /* or NULL */
    Vec *fluid[MAX_COMPONENTS]; /* the last that it was given */
    Vec *scratch;               /* the kernel's */

    /* For fluxes that are not solenoidal. Each axis of the positions needs its own interpolator,
     * which keeps the planes that are yet to come. */
    Interpolator *from_corners[3], *from_nodes[3];
    Vec *fluxes;   /* [direction][grid point] */
    Vec *jacobian; /* [axis][direction][point of a plane of the grid] */
};

static ConvectionMatrices make_matrices(const Interpolator *to_grid)
{
    const int n = to_grid->from.n, m = to_grid->to.n;
    ConvectionMatrices matrices = {to_grid->dim, to_grid->value, to_grid->derivative, {0}};
    double weighted[MAX_POINTS * MAX_ORDER];
    rule_matrices(&to_grid->from, &to_grid->to, weighted, NULL);
    for (int k = 0; k < m * n; k++)
        weighted[k] *= to_grid->to.weights[k / n];
    line_matrix_set(&matrices.integral, weighted, m, n, false, true);
    return matrices;
}

Convection *convection_create(const Space *space, int field_count, bool self_convected,
                              bool dealias)
{
    Convection *convection = NEW(Convection);
    const Rule corners = rule_gll(2);
    const Rule grid = dealias ? rule_gauss(DEALIASED_POINTS(space->n)) : space->rule;
    const int dim = space->dim;
    Interpolator *to_grid = interpolator_create(dim, &space->rule, &grid);
    *convection = (Convection){
        .space = space,
        .first_convected = self_convected ? 0 : dim,
        .field_count = field_count,
        .to_grid = to_grid,
        .matrices = make_matrices(to_grid),
        .scratch = NEW_ARRAY(Vec, convection_scratch_size(space->n) + dim * space->points),
        .fluxes = NEW_ARRAY(Vec, dim * to_grid->to_points),
        .jacobian = NEW_ARRAY(Vec, dim * dim * grid.n * grid.n)};
    for (int c = 0; c < dim; c++) {
        convection->from_corners[c] = interpolator_create(dim, &corners, &grid);
        convection->from_nodes[c] = interpolator_create(dim, &space->rule, &grid);
    }
    return convection;
}

void convection_make_solenoidal(Convection *convection)
{
    if (!convection->to_grid->collocated)
        convection->solenoidal = solenoidal_create(convection->space, &convection->to_grid->to);
}

void convection_destroy(Convection *convection)
{
    if (!convection)
        return;
    interpolator_destroy(convection->to_grid);
    for (int c = 0; c < 3; c++) {
        interpolator_destroy(convection->from_corners[c]);
        interpolator_destroy(convection->from_nodes[c]);
    }
    solenoidal_destroy(convection->solenoidal);
    free(convection->scratch);
    free(convection->fluxes);
    free(convection->jacobian);
    free(convection);
}

const ConvectionMatrices *convection_matrices(const Convection *convection)
{
    return &convection->matrices;
}

static void take_to_grid(const Convection *convection, const Vec *nodal, int direction)
{
    const Interpolator *to_grid = convection->to_grid;
    Vec *out = convection->fluxes + direction * to_grid->to_points;
    if (to_grid->collocated)
        memcpy(out, nodal, to_grid->to_points * sizeof(Vec));
    else
        interpolator_apply(to_grid, nodal, out);
}

static void find_box_fluxes(const Convection *convection, int batch, Vec *const *c)
{
    const Space *space = convection->space;
    Vec cofactor[9], *nodal = convection->scratch;
    box_cofactors(&space->geometry, batch, cofactor);
    for (int d = 0; d < space->dim; d++) {
        const Vec *row = cofactor + d * space->dim;
        for (int p = 0; p < space->points; p++)
            nodal[p] = row[0] * c[0][p] + row[1] * c[1][p] +
                       (space->dim == 3 ? row[2] * c[2][p] : (Vec){0});
        take_to_grid(convection, nodal, d);
    }
}

/* Turns c into U on one plane of the grid. */
ALWAYS_INLINE void apply_cofactors(int dim, const Vec *jacobian, int area, Vec *const *fluxes)
{
    for (int p = 0; p < area; p++) {
        Vec entries[9], cofactor[9], c[3];
        UNROLL
        for (int k = 0; k < dim * dim; k++)
            entries[k] = jacobian[k * area + p];
        point_cofactors(dim, entries, 1, cofactor);
        UNROLL
        for (int axis = 0; axis < dim; axis++)
            c[axis] = fluxes[axis][p];
        UNROLL
        for (int d = 0; d < dim; d++)
            fluxes[d][p] = cofactor[d * dim] * c[0] + cofactor[d * dim + 1] * c[1] +
                           (dim == 3 ? cofactor[d * dim + 2] * c[2] : (Vec){0});
    }
}

static void find_deformed_fluxes(const Convection *convection, int batch, Vec *const *c)
{
    const Space *space = convection->space;
    const Interpolator *to_grid = convection->to_grid;
    Interpolator *const *shape = space->domain->kind[batch] == BATCH_CURVED
                                     ? convection->from_nodes
                                     : convection->from_corners;
    const int dim = space->dim == 3 ? 3 : 2, area = to_grid->to.n * to_grid->to.n;
    Vec *fluxes[3], *plane[3];
    for (int axis = 0; axis < dim; axis++) {
        take_to_grid(convection, c[axis], axis);
        fluxes[axis] = convection->fluxes + axis * to_grid->to_points;
    }
    for (int k = 0; k < interpolator_planes(to_grid); k++) {
        for (int axis = 0; axis < dim; axis++) {
            interpolator_plane_derivatives(
                shape[axis], k, space->geometry.shape[batch] + axis * shape[axis]->from_points,
                convection->jacobian + axis * dim * area, fluxes);
            plane[axis] = fluxes[axis] + k * area;
        }
        if (dim == 2)
            apply_cofactors(2, convection->jacobian, area, plane);
        else
            apply_cofactors(3, convection->jacobian, area, plane);
    }
}

static const Vec *find_plain_fluxes(const Convection *convection, int batch, Vec *const *c)
{
    if (convection->space->domain->kind[batch] == BATCH_BOX)
        find_box_fluxes(convection, batch, c);
    else
        find_deformed_fluxes(convection, batch, c);
    return convection->fluxes;
}

static const Vec *find_fluxes(Convection *convection, int batch, Vec *const *c, Vec *const *fluid)
{
    if (!convection->solenoidal)
        return find_plain_fluxes(convection, batch, c);
    for (int axis = 0; axis < convection->space->dim; axis++)
        convection->fluid[axis] = fluid[axis];
    return solenoidal_fluxes(convection->solenoidal, batch, c, fluid);
}

const Vec *convection_fluxes(Convection *convection, int batch, Vec *const *c)
{
    return find_fluxes(convection, batch, c, c);
}

static void convect_at_nodes(const Convection *convection, const Vec *fluxes, const Vec *f,
                             Vec *out)
{
    const Space *space = convection->space;
    const double *weights = space->mapping->weights;
    interpolator_derivatives(convection->to_grid, ALL_DIRECTIONS, f, convection->scratch);
    for (int p = 0; p < space->points; p++) {
        Vec sum = {0};
        for (int k = p; k < space->dim * space->points; k += space->points)
            sum += fluxes[k] * convection->scratch[k];
        out[p] = weights[p] * sum;
    }
}

static void convect(const Convection *convection, const Vec *fluxes, Vec *const *fields,
                    Vec *const *out)
{
    for (int f = convection->first_convected; f < convection->field_count; f++) {
        if (convection->to_grid->collocated)
            convect_at_nodes(convection, fluxes, fields[f], out[f]);
        else
            convect_dealiased(&convection->matrices, fluxes, fields[f], out[f],
                              convection->scratch);
    }
}

void convection_batch(Convection *convection, int batch, Vec *const *fields, Vec *const *out)
{
    convect(convection, convection_fluxes(convection, batch, fields), fields, out);
}

void convection_batch_relative(Convection *convection, int batch, Vec *const *fluid,
                               Vec *const *fields, Vec *const *out)
{
    convect(convection,
            fluid ? find_fluxes(convection, batch, fields, fluid)
                  : find_plain_fluxes(convection, batch, fields),
            fields, out);
}

void convection_add_grad_div(Convection *convection, int batch, double step, double frequency,
                             Vec *const *out)
{
    if (convection->solenoidal)
        solenoidal_add_grad_div(convection->solenoidal, batch, convection->fluid, step, frequency,
                                out);
}
