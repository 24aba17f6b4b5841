/* The part of stress.c that serves both precisions. */
#include "precompiled/precision.h"

/* Turns the derivatives, [component][direction][point], into the fluxes, in place. */
ALWAYS_INLINE void TYPED(find_fluxes)(int dim, const Stress *stress, int batch, REAL factor,
                                      VEC *derivatives)
{
    const int points = stress->space->points;
    const bool box = stress->space->domain->kind[batch] == BATCH_BOX;
    const VEC *metric = stress->TYPED(metric) + stress->first[batch];
    const Vec *viscosity = stress->viscosity ? stress->viscosity + (size_t)batch * points : NULL;
    const double *weights = stress->space->mapping->weights;
    for (int p = 0; p < points; p++, derivatives++, metric += box ? 0 : dim * dim) {
        VEC mu = (box ? factor * (REAL)weights[p] : factor) - (VEC){0}, gradient[3][3];
        if (viscosity)
            mu *= FROM_DOUBLE(viscosity[p]);
        UNROLL
        for (int k = 0; k < dim * dim; k++) {
            const int c = k / dim, axis = k % dim;
            VEC sum = metric[axis] * derivatives[c * dim * points];
            UNROLL
            for (int d = 1; d < dim; d++)
                sum += metric[d * dim + axis] * derivatives[(c * dim + d) * points];
            gradient[c][axis] = mu * sum;
        }
        UNROLL
        for (int k = 0; k < dim * dim; k++) {
            const int c = k / dim, d = k % dim;
            VEC sum = metric[d * dim] * (gradient[c][0] + gradient[0][c]);
            UNROLL
            for (int axis = 1; axis < dim; axis++)
                sum += metric[d * dim + axis] * (gradient[c][axis] + gradient[axis][c]);
            derivatives[k * points] = sum;
        }
    }
}

void TYPED(stress_batch)(const Stress *stress, int batch, REAL factor, VEC *const *u,
                         VEC *const *out)
{
    const Space *space = stress->space;
    const Interpolator *interpolator = space->mapping->from_nodes;
    const int dim = space->dim, n = space->n;
    VEC *derivatives = stress->derivatives;
    for (int k = 0; k < dim * dim; k++)
        TYPED(contract)
    (&interpolator->derivative, integer_power(n, k % dim), integer_power(n, dim - 1 - k % dim),
     u[k / dim], derivatives + k * space->points, false);
    if (dim == 2)
        TYPED(find_fluxes)(2, stress, batch, factor, derivatives);
    else
        TYPED(find_fluxes)(3, stress, batch, factor, derivatives);
    for (int k = 0; k < dim * dim; k++)
        TYPED(contract)
    (&interpolator->derivative_transpose, integer_power(n, k % dim),
     integer_power(n, dim - 1 - k % dim), derivatives + k * space->points, out[k / dim],
     k % dim > 0);
}
