/* The metric Q = sqrt(w J radius) dr/dx serves on the way in and on the way out:
 *
 *     g[c][a] = sum over d of Q[d][a] du_c/dr_d,
 *     out_c = sum over d of D_d' (mu sum over a of Q[d][a] (g[c][a] + g[a][c])). */
#include "sem/stress.h"

#include <math.h>

#include "base/memory.h"
#include "sem/mapping.h"

struct Stress {
    const Space *space;
    const Vec *viscosity;
    size_t *first; /* [batch + 1] into the metric */
    Vec *metric;   /* [point][direction][axis]; for boxes one point, without w */
    VecF *metric_single;
    void *derivatives;
    bool borrowed; /* the arrays are another operator's */
};

static void set_metric(const Stress *stress, int batch)
{
    const Space *space = stress->space;
    const Mapping *mapping = space->mapping;
    const int entries = space->dim * space->dim, points = space->points;
    Vec *restrict metric = stress->metric + stress->first[batch];
    if (space->domain->kind[batch] == BATCH_BOX) {
        const Vec factor = vec_sqrt(vec_inverse(box_cofactors(&space->geometry, batch, metric)));
        for (int k = 0; k < entries; k++)
            metric[k] *= factor;
        return;
    }
    mapping_differentiate(space->mapping, batch);
    for (int p = 0; p < points; p++) {
        const Vec factor = vec_sqrt(space->mass[(size_t)batch * points + p]) *
                           vec_inverse(mapping->determinant[p]);
        for (int k = 0; k < entries; k++)
            metric[p * entries + k] = factor * mapping->cofactor[k * points + p];
    }
}

void stress_refresh(Stress *stress, int batch)
{
    const Domain *domain = stress->space->domain;
    const double per_unit = domain->unit_length / sqrt(domain->unit_volume);
    if (stress->borrowed)
        return;
    set_metric(stress, batch);
    for (size_t k = stress->first[batch], end = stress->first[batch + 1]; k < end; k++)
        stress->metric_single[k] = vec_narrow(stress->metric[k] * per_unit);
}

Stress *stress_create_beside(const Stress *other, const Vec *viscosity)
{
    Stress *stress = NEW(Stress);
    *stress = *other;
    stress->viscosity = viscosity;
    stress->borrowed = true;
    return stress;
}

Stress *stress_create(const Space *space, const Vec *viscosity)
{
    Stress *stress = NEW(Stress);
    const int entries = space->dim * space->dim;
    stress->space = space;
    stress->viscosity = viscosity;
    stress->first = space_offsets(space, entries, entries * space->points);
    stress->metric = NEW_ARRAY(Vec, stress->first[space->batch_count]);
    stress->metric_single = NEW_ARRAY(VecF, stress->first[space->batch_count]);
    stress->derivatives = NEW_ARRAY(Vec, (size_t)entries * space->points);
    for (int batch = 0; batch < space->batch_count; batch++)
        stress_refresh(stress, batch);
    return stress;
}

void stress_destroy(Stress *stress)
{
    if (stress && !stress->borrowed) {
        free(stress->first);
        free(stress->metric);
        free(stress->metric_single);
        free(stress->derivatives);
    }
    free(stress);
}

#define SINGLE 0
#include "sem/stress.inc"
#undef SINGLE
#define SINGLE 1
#include "sem/stress.inc"
