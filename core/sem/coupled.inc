/* The part of coupled.c that serves both precisions. */
#include "precompiled/precision.h"

VEC TYPED(coupled_batch)(const Coupled *coupled, int batch, VEC *const *u, VEC *const *out)
{
    const Helmholtz *parts = coupled->parts;
    const Space *space = parts->laplacian->space;
    VEC energy = {0};
    for (int c = 0; !coupled->stress && c < coupled->count; c++)
        energy += TYPED(helmholtz_batch)(&parts[c], batch, u[c], out[c]);
    if (!coupled->stress)
        return energy;

    const double per_scale = SINGLE ? 1 / helmholtz_scale(parts) : 1;
    const double unit = SINGLE ? space->domain->unit_volume /
                                     (space->domain->unit_length * space->domain->unit_length)
                               : 1;
    const double reaction = parts->reaction * per_scale;
    const size_t first = (size_t)batch * space->points;
    const Vec *mass = parts->laplacian->mass + first;
    TYPED(stress_batch)
    (coupled->stress, batch, (REAL)(parts->diffusion * unit * per_scale), u, out);
#if !SINGLE
    if (coupled->dilatation)
        dilatation_add(coupled->dilatation, batch, u, out);
#endif
    for (int c = 0; c < coupled->count; c++) {
        const Vec *extra = parts[c].extra;
        const VEC *in = u[c];
        VEC *result = out[c];
        for (int p = 0, points = space->points; p < points; p++) {
            const Vec diagonal =
                extra ? reaction * mass[p] + per_scale * extra[first + p] : reaction * mass[p];
            result[p] += FROM_DOUBLE(diagonal) * in[p];
            energy += in[p] * result[p];
        }
    }
    return energy;
}

void TYPED(coupled_assemble)(const Coupled *coupled, VEC *const *u, const Pipeline *pipeline)
{
    TYPED(constraints_assemble)
    (coupled->constraints, coupled->parts->laplacian->space, coupled->count, u, true, pipeline);
}
