/* A sweep is z += omega S (r - H z), where S solves on each element's own nodes and averages where
 * they coincide (Lottes and Fischer, J. Sci. Comput. 24, 2005). Half of that averaging is done
 * before the solves and half after: a symmetric S is what makes the cycle robust on skewed
 * elements. The weights omega are the inverse roots of a Chebyshev polynomial that is small on the
 * upper part of the spectrum of S H. */
#include "linear/smoother.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "linear/local_solves.h"

#define MARGIN 1.1 /* the estimate of the largest eigenvalue is from below */

enum { LANCZOS_STEPS = 8 };

struct Smoother {
    const Helmholtz *helmholtz;
    const Space *space;
    LocalSolves *solves;
    double largest; /* eigenvalue of S H */
    VecF *residual, *local;

    /* The sweep in hand. */
    const VecF *rhs, *guess;
    VecF *result;
    float weight;
};

static void multiply(void *context, int batch)
{
    const Smoother *smoother = context;
    const size_t first = (size_t)batch * smoother->space->points;
    helmholtz_batch_single(smoother->helmholtz, batch, smoother->guess + first,
                           smoother->residual + first);
}

static void subtract(void *context, int batch)
{
    const Smoother *smoother = context;
    const size_t first = (size_t)batch * smoother->space->points;
    const VecF *rhs = smoother->rhs + first;
    VecF *residual = smoother->residual + first;
    for (int p = 0, points = smoother->space->points; p < points; p++)
        residual[p] = rhs[p] - residual[p];
}

const VecF *smoother_residual(Smoother *smoother, const VecF *r, const VecF *z)
{
    smoother->rhs = r;
    smoother->guess = z;
    restriction_assemble_single(smoother->space->restriction, 1, &smoother->residual,
                                &(Pipeline){multiply, subtract, smoother});
    return smoother->residual;
}

/* result = the guess, made local, + weight * local solve of (rhs - H guess). */
static void relax(void *context, int batch)
{
    const Smoother *smoother = context;
    const Space *space = smoother->space;
    const int points = space->points;
    const size_t first = (size_t)batch * points;
    const VecF *scaling = smoother->solves->scaling + first;
    const Restriction *restriction = space->restriction;
    const VecF *rhs = smoother->rhs + first, *product = smoother->residual + first;
    VecF *restrict local = smoother->local, *result = smoother->result + first;
    const bool fresh = !smoother->guess;
    for (int p = 0; p < points; p++)
        local[p] = scaling[p] * (fresh ? rhs[p] : rhs[p] - product[p]);
    float diffusion = 0, reaction = 0;
    helmholtz_coefficients_single(smoother->helmholtz, &diffusion, &reaction);
    local_solves_apply(smoother->solves, batch, diffusion, reaction, local);
    const float weight = smoother->weight;
    for (int p = 0; p < points; p++) {
        const VecF change = weight * scaling[p] * local[p];
        result[p] = fresh
                        ? change
                        : restriction_local_part_single(restriction, first + p, result[p]) + change;
    }
}

static void sweep(Smoother *smoother, double weight, bool fresh, const VecF *r, VecF *z)
{
    const Restriction *restriction = smoother->space->restriction;
    smoother->rhs = r;
    smoother->guess = fresh ? NULL : z;
    smoother->result = z;
    smoother->weight = (float)weight;
    if (!fresh)
        restriction_assemble_single(restriction, 1, &smoother->residual,
                                    &(Pipeline){multiply, NULL, smoother});
    restriction_assemble_single(restriction, 1, &z, &(Pipeline){relax, NULL, smoother});
}

void smoother_relax(Smoother *smoother, int sweeps, bool fresh, const VecF *r, VecF *z)
{
    const double high = MARGIN * smoother->largest, low = high / (2 + 2 * sweeps);
    for (int k = 0; k < sweeps; k++) {
        const double root = (high + low + (high - low) * cos(M_PI * (k + 0.5) / sweeps)) / 2;
        sweep(smoother, 1 / root, fresh && k == 0, r, z);
    }
}

/* Noise that depends on the element and the node, and so not on the partition. */
static void fill_with_noise(const Space *space, VecF *z)
{
    for (int slot = 0; slot < space->domain->element_count; slot++) {
        uint32_t state = 2654435761U * (uint32_t)(space->domain->element[slot] + 1);
        for (int p = 0; p < space->points; p++) {
            state = state * 1664525U + 1013904223U;
            ((float *)z)[space_index(space, slot, p)] = (float)(state >> 8) / (1 << 24) - 0.5F;
        }
    }
    restriction_assemble_single(space->restriction, 1, &z, NULL);
}

/* The coefficients of a few conjugate-gradient steps make Lanczos's tridiagonal matrix (Saad,
 * Iterative Methods for Sparse Linear Systems, section 6.7.3). */
static void estimate_largest_eigenvalue(Smoother *smoother)
{
    const Space *space = smoother->space;
    VecF *r = space_field_single(space), *z = space_field_single(space);
    VecF *p = space_field_single(space), *const w = smoother->residual;
    double diagonal[LANCZOS_STEPS], off_diagonal[LANCZOS_STEPS], product = 0, first = 0, alpha = 1;
    int count = 0;
    fill_with_noise(space, r);
    for (; count < LANCZOS_STEPS; count++) {
        sweep(smoother, 1, true, r, z);
        const double next = inner_product_single(space->product, r, z),
                     beta = count ? next / product : 0;
        first = count ? first : next;
        if (!(next > 1e-8 * first))
            break;
        product = next;
        for (size_t i = 0; i < space->size; i++)
            p[i] = z[i] + (float)beta * p[i];
        smoother->guess = p;
        restriction_assemble_single(space->restriction, 1, &smoother->residual,
                                    &(Pipeline){multiply, NULL, smoother});
        const double energy = inner_product_single(space->product, p, w);
        if (!(energy > 0))
            break;
        diagonal[count] = energy / product + beta / alpha;
        off_diagonal[count] = sqrt(beta) / alpha;
        alpha = product / energy;
        for (size_t i = 0; i < space->size; i++)
            r[i] -= (float)alpha * w[i];
    }
    const bool found = count > 0 && LAPACKE_dsterf(count, diagonal, off_diagonal + 1) == 0;
    smoother->largest = found ? fmax(diagonal[count - 1], 1) : 1;
    free(r);
    free(z);
    free(p);
}

/* Each copy of a node is weighted by its diffusivity over the sum of all. The extra diagonal C,
 * which the local solves leave out, is made up for by the factor diag(H - C) / diag(H). */
static void weigh_solves(const Smoother *smoother)
{
    const Helmholtz *helmholtz = smoother->helmholtz;
    const Laplacian *laplacian = helmholtz->laplacian;
    const Space *space = smoother->space;
    const Vec *diffusivity = laplacian->weighting.diffusivity;
    enum { DIFFUSIVITY, EXTRA, MASS, SUMS };
    Vec *sums[SUMS] = {NULL}, *stiffness = helmholtz->extra ? laplacian_diagonal(laplacian) : NULL;
    const Vec *parts[SUMS] = {diffusivity, helmholtz->extra, stiffness ? laplacian->mass : NULL};
    for (int k = 0; k < SUMS; k++) {
        if (parts[k]) {
            sums[k] = memcpy(space_field(space), parts[k], space->size * sizeof(Vec));
            restriction_assemble(space->restriction, 1, &sums[k], NULL);
        }
    }
    for (size_t i = 0; i < space->size; i++) {
        Vec weight = diffusivity ? diffusivity[i] * vec_inverse(sums[DIFFUSIVITY][i])
                                 : restriction_local_part(space->restriction, i, vec_all(1));
        if (sums[EXTRA] && sums[MASS] && stiffness) {
            const Vec rest =
                helmholtz->diffusion * stiffness[i] + helmholtz->reaction * sums[MASS][i];
            weight *= rest * vec_inverse(rest + vec_max(sums[EXTRA][i], (Vec){0}));
        }
        smoother->solves->scaling[i] *= vec_narrow(vec_sqrt(weight));
    }
    for (int k = 0; k < SUMS; k++)
        free(sums[k]);
    free(stiffness);
}

Smoother *smoother_create(const Helmholtz *helmholtz)
{
    Smoother *smoother = NEW(Smoother);
    const Space *space = helmholtz->laplacian->space;
    const Mask *mask = helmholtz->mask;
    smoother->helmholtz = helmholtz;
    smoother->space = space;
    smoother->solves =
        local_solves_create(helmholtz->laplacian, LINE_LAPLACIAN, mask->faces, mask->faces);
    for (int batch = 0; batch < space->batch_count; batch++)
        mask_clear_single(mask, batch, smoother->solves->scaling);
    weigh_solves(smoother);
    smoother->residual = space_field_single(space);
    smoother->local = NEW_ARRAY(VecF, space->points);
    estimate_largest_eigenvalue(smoother);
    return smoother;
}

void smoother_destroy(Smoother *smoother)
{
    if (!smoother)
        return;
    local_solves_destroy(smoother->solves);
    free(smoother->residual);
    free(smoother->local);
    free(smoother);
}
