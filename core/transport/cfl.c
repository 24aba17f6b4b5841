/* The rate at a node is the sum over directions d of |u . grad r_d| / (the spacing of r_d there).
 * On a rectangular element that is |u| / dx + |v| / dy + |w| / dz. */
#include "transport/cfl.h"

#include <math.h>

#include "base/memory.h"
#include "sem/mapping.h"

struct Cfl {
    const Space *space;
    double (*closeness)[3]; /* [point][direction] 1 / spacing */
    size_t *first;          /* [batch + 1] into the metric */
    VecF *metric;           /* unit_length dr/dx: [point][direction][axis], one point for boxes */
    Vec *rates;
};

void cfl_refresh(Cfl *cfl, int batch)
{
    const Space *space = cfl->space;
    const int entries = space->dim * space->dim;
    const double unit = space->domain->unit_length;
    VecF *metric = cfl->metric + cfl->first[batch];
    if (space->domain->kind[batch] == BATCH_BOX) {
        Vec cofactor[9];
        const Vec factor = unit * vec_inverse(box_cofactors(&space->geometry, batch, cofactor));
        for (int k = 0; k < entries; k++)
            metric[k] = vec_narrow(factor * cofactor[k]);
        return;
    }
    mapping_differentiate(space->mapping, batch);
    for (int p = 0; p < space->points; p++) {
        const Vec factor = unit * vec_inverse(space->mapping->determinant[p]);
        for (int k = 0; k < entries; k++)
            *metric++ = vec_narrow(factor * space->mapping->cofactor[k * space->points + p]);
    }
}

Cfl *cfl_create(const Space *space)
{
    Cfl *cfl = NEW(Cfl);
    cfl->space = space;
    cfl->closeness = memory_zeroed((size_t)space->points, sizeof *cfl->closeness);
    for (int p = 0; p < space->points; p++)
        for (int d = 0, rest = p; d < space->dim; d++, rest /= space->n)
            cfl->closeness[p][d] =
                1 / (rule_spacing(&space->rule, rest % space->n) * space->domain->unit_length);
    const int entries = space->dim * space->dim;
    const size_t *first = cfl->first = space_offsets(space, entries, entries * space->points);
    cfl->metric = NEW_ARRAY(VecF, first[space->batch_count]);
    for (int batch = 0; batch < space->batch_count; batch++)
        cfl_refresh(cfl, batch);
    cfl->rates = NEW_ARRAY(Vec, space->points);
    return cfl;
}

void cfl_destroy(Cfl *cfl)
{
    if (!cfl)
        return;
    free(cfl->closeness);
    free(cfl->first);
    free(cfl->metric);
    free(cfl->rates);
    free(cfl);
}

ALWAYS_INLINE void find_rates(int dim, const Cfl *cfl, int batch, Vec *const *u,
                              Vec *restrict rates)
{
    const VecF *metric = cfl->metric + cfl->first[batch];
    const int step = cfl->space->domain->kind[batch] == BATCH_BOX ? 0 : dim * dim;
    for (int p = 0; p < cfl->space->points; p++, metric += step) {
        Vec rate = {0};
        UNROLL
        for (int d = 0; d < dim; d++) {
            Vec speed = {0};
            UNROLL
            for (int c = 0; c < dim; c++)
                speed += vec_widen(metric[d * dim + c]) * u[c][p];
            rate += vec_abs(speed) * cfl->closeness[p][d];
        }
        rates[p] = rate;
    }
}

void cfl_rates_at_nodes(const Cfl *cfl, int batch, Vec *const *u, Vec *rates)
{
    if (cfl->space->dim == 2)
        find_rates(2, cfl, batch, u, rates);
    else
        find_rates(3, cfl, batch, u, rates);
}

double cfl_rate_of_batch(const Cfl *cfl, int batch, Vec *const *u)
{
    Vec largest = {0};
    cfl_rates_at_nodes(cfl, batch, u, cfl->rates);
    for (int p = 0; p < cfl->space->points; p++)
        largest = vec_max(largest, cfl->rates[p]);
    return vec_largest(largest);
}

double cfl_rate_of_field(const Cfl *cfl, Vec *const *u)
{
    const Space *space = cfl->space;
    Vec *parts[MAX_COMPONENTS];
    double largest = 0;
    for (int batch = 0; batch < space->batch_count; batch++) {
        space_batch_of(space, batch, space->dim, u, parts);
        largest = fmax(largest, cfl_rate_of_batch(cfl, batch, parts));
    }
    return comm_max_one(&space->domain->comm, largest);
}
