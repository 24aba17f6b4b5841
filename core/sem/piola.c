/* J grad r_d is a cross product of the other two tangents dx/dr. In a straight element these are
 * linear along each line of nodes, and working them out takes less time than reading them. */
#include "sem/piola.h"

#include "base/memory.h"
#include "sem/mapping.h"

struct Piola {
    const Space *space;
    Vec *fixed;      /* [batch][dim 2^dim] a box's cofactors, or a straight element's monomials */
    Vec **cofactors; /* [batch] -> [point][direction][axis] if curved; or NULL if not stored */
};

/* The two sides of the transform on one batch. */
typedef struct {
    Vec *u[MAX_COMPONENTS]; /* [axis][point] */
    Vec *fluxes;            /* [direction][point] */
    const Vec *radius;      /* [point], or NULL */
    const Vec *factor;      /* likewise */
    int first, points;      /* the part of the batch that these are */
} Sides;

void piola_refresh(Piola *piola, int batch)
{
    const Space *space = piola->space;
    Vec *cofactor = piola->cofactors ? piola->cofactors[batch] : NULL;
    if (!cofactor)
        return;
    mapping_differentiate(space->mapping, batch);
    for (int p = 0; p < space->points; p++)
        for (int k = 0; k < space->dim * space->dim; k++)
            *cofactor++ = space->mapping->cofactor[k * space->points + p];
}

/* The factors of the monomials in a multilinear map, [axis][monomial], with a bit of the monomial
 * for each direction. */
static void find_monomials(int dim, const Vec *corners, Vec *monomials)
{
    for (int k = 0; k < dim << dim; k++)
        monomials[k] = corners[k];
    for (int bit = 1; bit < 1 << dim; bit *= 2) {
        for (int k = 0; k < dim << dim; k++) {
            if (k & bit)
                continue;
            const Vec low = monomials[k], high = monomials[k + bit];
            monomials[k] = (high + low) * 0.5;
            monomials[k + bit] = (high - low) * 0.5;
        }
    }
}

Piola *piola_create(const Space *space, bool stored)
{
    Piola *piola = NEW(Piola);
    *piola = (Piola){space, NEW_ARRAY(Vec, (size_t)space->batch_count * (space->dim << space->dim)),
                     stored ? NEW_ARRAY(Vec *, space->batch_count) : NULL};
    for (int batch = 0; batch < space->batch_count; batch++) {
        Vec *fixed = piola->fixed + batch * (space->dim << space->dim);
        if (space->domain->kind[batch] == BATCH_BOX)
            box_cofactors(&space->geometry, batch, fixed);
        else if (space->domain->kind[batch] == BATCH_STRAIGHT)
            find_monomials(space->dim, space->geometry.shape[batch], fixed);
        else if (stored)
            piola->cofactors[batch] =
                NEW_ARRAY(Vec, (size_t)space->dim * space->dim * space->points);
        piola_refresh(piola, batch);
    }
    return piola;
}

void piola_destroy(Piola *piola)
{
    if (!piola)
        return;
    for (int batch = 0; piola->cofactors && batch < piola->space->batch_count; batch++)
        free(piola->cofactors[batch]);
    free(piola->cofactors);
    free(piola->fixed);
    free(piola);
}

int piola_inexact_axes(const Space *space, int batch)
{
    if (space->domain->kind[batch] != BATCH_CURVED)
        return 0;
    return space->dim == 3 ? 3 : space->radius != NULL;
}

void piola_means(const Space *space, int batch, const Vec *factor, Vec *const *u, Vec *means)
{
    const Vec *mass = space->mass + (size_t)batch * space->points;
    const Vec *const parts[3] = {u[0], u[1], u[space->dim - 1]};
    Vec sums[3] = {{0}}, volume = {0};
    for (int p = 0; p < space->points; p++) {
        const Vec weight = factor ? mass[p] * factor[p] : mass[p];
        UNROLL
        for (int c = 0; c < 3; c++)
            sums[c] += weight * parts[c][p];
        volume += mass[p];
    }
    for (int c = 0; c < 3; c++)
        means[c] = sums[c] * vec_inverse(volume);
}

/* `cofactor` is [direction][axis], with its entries `stride` apart. */
ALWAYS_INLINE void at_node(int dim, bool transpose, const Vec *cofactor, int stride, Sides sides,
                           int p)
{
    Vec in[3];
    UNROLL
    for (int k = 0; k < dim; k++) {
        if (!transpose)
            prefetch_onwards(sides.u[k] + p);
        if (!transpose && sides.factor && k == 0)
            prefetch_onwards(sides.factor + p);
        in[k] = transpose ? sides.fluxes[k * sides.points + p] : sides.u[k][p];
        if (dim == 2 && sides.radius)
            in[k] *= sides.radius[p];
        if (!transpose && sides.factor)
            in[k] *= sides.factor[p];
    }
    UNROLL
    for (int i = 0; i < dim; i++) {
        Vec sum = cofactor[(transpose ? i : i * dim) * stride] * in[0];
        UNROLL
        for (int k = 1; k < dim; k++)
            sum += cofactor[(transpose ? k * dim + i : i * dim + k) * stride] * in[k];
        if (transpose)
            sides.u[i][p] = sum;
        else
            sides.fluxes[i * sides.points + p] = sum;
    }
}

ALWAYS_INLINE void on_straight(int dim, bool transpose, const Space *space, const Vec *monomials,
                               Sides sides)
{
    const int n = space->n;
    const double *nodes = space->rule.points;
    for (int line = 0; line * n < sides.points; line++) {
        const double s = nodes[line % n], t = nodes[sides.first / (n * n) + line / n];
        Vec middle[9], rise[9]; /* [axis][direction]: dx/dr = middle + r rise */
        UNROLL
        for (int c = 0; c < dim; c++) {
            const Vec *m = monomials + (c << dim);
            rise[c * dim + 1] = dim == 3 ? m[3] + t * m[7] : m[3];
            middle[c * dim] = (dim == 3 ? m[1] + t * m[5] : m[1]) + s * rise[c * dim + 1];
            middle[c * dim + 1] = dim == 3 ? m[2] + t * m[6] : m[2];
            if (dim == 3) {
                middle[c * dim + 2] = m[4] + s * m[6];
                rise[c * dim + 2] = m[5] + s * m[7];
            }
        }
        for (int i = 0; i < n; i++) {
            Vec jacobian[9], cofactor[9];
            UNROLL
            for (int k = 0; k < dim * dim; k++)
                jacobian[k] = k % dim ? middle[k] + nodes[i] * rise[k] : middle[k];
            point_cofactors(dim, jacobian, 1, cofactor);
            at_node(dim, transpose, cofactor, 1, sides, line * n + i);
        }
    }
}

ALWAYS_INLINE void on_batch(int dim, bool transpose, const Piola *piola, int batch, int plane,
                            const Vec *factor, Vec *const *u, Vec *fluxes)
{
    const Space *space = piola->space;
    const int points = space->points, count = plane == ALL_PLANES ? points : space->n * space->n;
    const int first = plane == ALL_PLANES ? 0 : plane * count;
    const Sides sides = {{u[0] + first, u[1] + first, u[dim - 1] + first},
                         fluxes,
                         space->radius ? space->radius + (size_t)batch * points : NULL,
                         factor ? factor + first : NULL,
                         first,
                         count};
    const Vec *fixed = piola->fixed + batch * (dim << dim);
    if (space->domain->kind[batch] == BATCH_BOX) {
        Vec cofactor[9];
        for (int k = 0; k < dim * dim; k++)
            cofactor[k] = fixed[k];
        for (int p = 0; p < count; p++)
            at_node(dim, transpose, cofactor, 1, sides, p);
    } else if (space->domain->kind[batch] == BATCH_STRAIGHT) {
        on_straight(dim, transpose, space, fixed, sides);
    } else if (piola->cofactors) {
        const Vec *cofactors = piola->cofactors[batch] + first * dim * dim;
        for (int p = 0; p < count; p++, cofactors += dim * dim) {
            UNROLL
            for (int k = 0; k < dim * dim; k++)
                prefetch_near((const char *)(cofactors + k) + 2 * NEAR_AHEAD);
            at_node(dim, transpose, cofactors, 1, sides, p);
        }
    } else {
        if (first == 0)
            mapping_differentiate(space->mapping, batch);
        const Vec *cofactors = space->mapping->cofactor + first;
        for (int p = 0; p < count; p++)
            at_node(dim, transpose, cofactors + p, points, sides, p);
    }
}

void piola_fluxes(const Piola *piola, int batch, int plane, const Vec *factor, Vec *const *u,
                  Vec *fluxes)
{
    if (piola->space->dim == 2)
        on_batch(2, false, piola, batch, plane, factor, u, fluxes);
    else
        on_batch(3, false, piola, batch, plane, factor, u, fluxes);
}

void piola_fluxes_transpose(const Piola *piola, int batch, int plane, const Vec *fluxes,
                            Vec *const *u)
{
    if (piola->space->dim == 2)
        on_batch(2, true, piola, batch, plane, NULL, u, (Vec *)fluxes);
    else
        on_batch(3, true, piola, batch, plane, NULL, u, (Vec *)fluxes);
}

void piola_divergence(const Piola *piola, int batch, Vec *const *u, Vec *fluxes, Vec *divergence)
{
    const Space *space = piola->space;
    piola_fluxes(piola, batch, ALL_PLANES, NULL, u, fluxes);
    for (int d = 0; d < space->dim; d++)
        contract(&space->mapping->from_nodes->derivative, integer_power(space->n, d),
                 integer_power(space->n, space->dim - 1 - d), fluxes + d * space->points,
                 divergence, d > 0);
}

void piola_divergence_transpose(const Piola *piola, int batch, const Vec *divergence, Vec *fluxes,
                                Vec *const *u)
{
    const Space *space = piola->space;
    for (int d = 0; d < space->dim; d++)
        contract(&space->mapping->from_nodes->derivative_transpose, integer_power(space->n, d),
                 integer_power(space->n, space->dim - 1 - d), divergence,
                 fluxes + d * space->points, false);
    piola_fluxes_transpose(piola, batch, ALL_PLANES, fluxes, u);
}
