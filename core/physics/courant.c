/* The rate at a node is the sum over directions d of |u . grad r_d| / (the spacing of r_d there).
 * On a rectangular element that is |u| / dx + |v| / dy + |w| / dz. */
#include "physics/courant.h"

#include <math.h>

#include "base/memory.h"
#include "sem/mapping.h"

struct Courant {
    const Space *space;
    double (*closeness)[3]; /* [point][direction] 1 / spacing */
    size_t *first;          /* [batch + 1] into the metric */
    VecF *metric;           /* unit_length dr/dx: [point][direction][axis], one point for boxes */
    Vec *rates;
};

void courant_refresh(Courant *courant, int batch)
{
    const Space *space = courant->space;
    const int entries = space->dim * space->dim;
    const double unit = space->domain->unit_length;
    VecF *metric = courant->metric + courant->first[batch];
    if (space->domain->kind[batch] == BATCH_BOX) {
        Vec cofactor[9];
        const Vec factor = unit * vec_inverse(box_cofactors(space, batch, cofactor));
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

Courant *courant_create(const Space *space)
{
    Courant *courant = NEW(Courant);
    courant->space = space;
    courant->closeness = memory_zeroed((size_t)space->points, sizeof *courant->closeness);
    for (int p = 0; p < space->points; p++)
        for (int d = 0, rest = p; d < space->dim; d++, rest /= space->n)
            courant->closeness[p][d] =
                1 / (rule_spacing(&space->rule, rest % space->n) * space->domain->unit_length);
    const int entries = space->dim * space->dim;
    const size_t *first = courant->first = space_offsets(space, entries, entries * space->points);
    courant->metric = NEW_ARRAY(VecF, first[space->batch_count]);
    for (int batch = 0; batch < space->batch_count; batch++)
        courant_refresh(courant, batch);
    courant->rates = NEW_ARRAY(Vec, space->points);
    return courant;
}

void courant_destroy(Courant *courant)
{
    if (!courant)
        return;
    free(courant->closeness);
    free(courant->first);
    free(courant->metric);
    free(courant->rates);
    free(courant);
}

ALWAYS_INLINE void find_rates(int dim, const Courant *courant, int batch, Vec *const *u,
                              Vec *restrict rates)
{
    const VecF *metric = courant->metric + courant->first[batch];
    const int step = courant->space->domain->kind[batch] == BATCH_BOX ? 0 : dim * dim;
    for (int p = 0; p < courant->space->points; p++, metric += step) {
        Vec rate = {0};
        UNROLL
        for (int d = 0; d < dim; d++) {
            Vec speed = {0};
            UNROLL
            for (int c = 0; c < dim; c++)
                speed += vec_widen(metric[d * dim + c]) * u[c][p];
            rate += vec_abs(speed) * courant->closeness[p][d];
        }
        rates[p] = rate;
    }
}

void courant_rates(const Courant *courant, int batch, Vec *const *u, Vec *rates)
{
    if (courant->space->dim == 2)
        find_rates(2, courant, batch, u, rates);
    else
        find_rates(3, courant, batch, u, rates);
}

double courant_batch_rate(const Courant *courant, int batch, Vec *const *u)
{
    Vec largest = {0};
    courant_rates(courant, batch, u, courant->rates);
    for (int p = 0; p < courant->space->points; p++)
        largest = vec_max(largest, courant->rates[p]);
    return vec_largest(largest);
}

double courant_rate(const Courant *courant, Vec *const *u)
{
    const Space *space = courant->space;
    Vec *parts[MAX_COMPONENTS];
    double largest = 0;
    for (int batch = 0; batch < space->batch_count; batch++) {
        space_batch_of(space, batch, space->dim, u, parts);
        largest = fmax(largest, courant_batch_rate(courant, batch, parts));
    }
    return comm_max_one(&space->domain->comm, largest);
}
