/* Hestenes and Stiefel's method, with M the inverse diagonal, arranged so that an iteration is one
 * sweep over memory and one sum over the ranks (Kronbichler, Sashko and Munch, Int. J. High
 * Perform. Comput. Appl. 37, 2023):
 *
 *     r -= alpha w,   x += alpha p,   p = M r + beta p,   w = H p,
 *     alpha = r' M r / p' w,   beta = (r - alpha w)' M (r - alpha w) / r' M r.
 *
 * The products for beta, and those for the next residual's norm, are expanded in powers of alpha,
 * which is not yet known while w is in cache. p' w is a sum over elements, so it needs neither
 * assembly nor weights. M is zero at Dirichlet nodes, which keeps p zero there. */
#include "linear/jacobi_cg.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

#define STALE 0.2 /* the drift after which the diagonals are taken again */

/* A weighted square of r - alpha w is RR - 2 alpha RW + alpha^2 WW. */
enum { RR, RW, WW, TERMS };

/* p' w; the terms with weight M; the terms of each component's norm. */
enum {
    ENERGY,
    PRECONDITIONED,
    NORMS = PRECONDITIONED + TERMS,
    SUMS = NORMS + MAX_COMPONENTS * TERMS
};

struct JacobiCg {
    int count;
    const Coupled *coupled;
    const Helmholtz *operators;
    const Space *space;
    VecF *stiffness, *mass; /* the diagonals of A and B, in the domain's units */
    double drift;           /* of the Laplacian, when they were taken */
    VecF *inverse[MAX_COMPONENTS];
    bool shared[MAX_COMPONENTS]; /* the inverse is that of the component before */
    VecF *r[MAX_COMPONENTS], *p[MAX_COMPONENTS], *w[MAX_COMPONENTS], *x[MAX_COMPONENTS];

    int iteration;
    float alpha, beta;
    Vec *const *first; /* the first residual */
    double unit;       /* of r */
    Vec sums[SUMS];
};

static bool same_diagonal(const Helmholtz *a, const Helmholtz *b)
{
    const Space *space = a->laplacian->space;
    const bool differ = memcmp(a->mask->faces, b->mask->faces, space->domain->element_count) != 0;
    return !comm_any(&space->domain->comm, differ) && a->extra == b->extra;
}

/* The stress form adds about 1 / dim to each component's diagonal. */
static void find_diagonals(JacobiCg *cg)
{
    const Laplacian *laplacian = cg->operators->laplacian;
    const Space *space = cg->space;
    const double per_volume = 1 / space->domain->unit_volume, length = space->domain->unit_length;
    const double factor =
        length * length * per_volume * (cg->coupled->stress ? 1 + 1.0 / space->dim : 1);
    Vec *diagonal = laplacian_diagonal(laplacian);
    for (size_t i = 0; i < space->size; i++) {
        cg->stiffness[i] = vec_narrow(diagonal[i] * factor);
        cg->mass[i] = vec_narrow(laplacian->mass[i] * per_volume);
    }
    restriction_assemble_single(space->restriction, 1, &cg->mass, NULL);
    cg->drift = laplacian->drift;
    free(diagonal);
}

JacobiCg *jacobi_cg_create(const Coupled *coupled)
{
    JacobiCg *cg = NEW(JacobiCg);
    const Helmholtz *operators = coupled->parts;
    const Space *space = operators->laplacian->space;
    const int count = coupled->count;
    *cg = (JacobiCg){.count = count,
                     .coupled = coupled,
                     .operators = operators,
                     .space = space,
                     .stiffness = space_field_single(space),
                     .mass = space_field_single(space)};
    find_diagonals(cg);
    for (int c = 0; c < count; c++) {
        cg->shared[c] = c > 0 && same_diagonal(&operators[c], &operators[c - 1]);
        cg->inverse[c] = cg->shared[c] ? cg->inverse[c - 1] : space_field_single(space);
        cg->r[c] = space_field_single(space);
        cg->p[c] = space_field_single(space);
        cg->w[c] = space_field_single(space);
        cg->x[c] = space_field_single(space);
    }
    return cg;
}

void jacobi_cg_destroy(JacobiCg *cg)
{
    if (!cg)
        return;
    for (int c = 0; c < cg->count; c++) {
        if (!cg->shared[c])
            free(cg->inverse[c]);
        free(cg->r[c]);
        free(cg->p[c]);
        free(cg->w[c]);
        free(cg->x[c]);
    }
    free(cg->stiffness);
    free(cg->mass);
    free(cg);
}

/* Constraints need the same diagonal for all components, so that it commutes with them. */
static void invert_diagonal(const JacobiCg *cg, int component)
{
    const Space *space = cg->space;
    const Helmholtz *helmholtz = &cg->operators[component];
    const Vec *extra = cg->operators[cg->coupled->constraints ? cg->count - 1 : component].extra;
    const double per_scale = 1 / helmholtz_scale(helmholtz);
    VecF *inverse = cg->inverse[component];
    float diffusion = 0, reaction = 0;
    helmholtz_coefficients_single(helmholtz, &diffusion, &reaction);
    if (extra) {
        for (size_t i = 0; i < space->size; i++)
            inverse[i] = vec_narrow(vec_max(extra[i], (Vec){0}) * per_scale);
        restriction_assemble_single(space->restriction, 1, &inverse, NULL);
    }
    for (size_t i = 0; i < space->size; i++) {
        const VecF diagonal = diffusion * cg->stiffness[i] + reaction * cg->mass[i];
        inverse[i] = vec_quotient_single(1 - (VecF){0}, extra ? diagonal + inverse[i] : diagonal);
    }
    for (int batch = 0; batch < space->batch_count; batch++)
        mask_clear_single(helmholtz->mask, batch, inverse);
}

void jacobi_cg_update(JacobiCg *cg)
{
    if (cg->operators->laplacian->drift > cg->drift + STALE)
        find_diagonals(cg);
    for (int c = 0; c < cg->count; c++)
        if (!cg->shared[c])
            invert_diagonal(cg, c);
}

static void update_and_multiply(void *context, int batch)
{
    JacobiCg *cg = context;
    const int points = cg->space->points, iteration = cg->iteration;
    const size_t first = (size_t)batch * points;
    const float alpha = cg->alpha, beta = cg->beta;
    const double per_unit = 1 / cg->unit;
    VecF *directions[MAX_COMPONENTS], *products[MAX_COMPONENTS];
    for (int c = 0; c < cg->count; c++) {
        const VecF *inverse = cg->inverse[c] + first;
        const Vec *given = cg->first[c] + first;
        VecF *r = cg->r[c] + first, *p = cg->p[c] + first;
        VecF *w = cg->w[c] + first, *x = cg->x[c] + first;
        for (int i = 0; iteration == 0 && i < points; i++) {
            const VecF residual = r[i] = vec_narrow(given[i] * per_unit);
            p[i] = inverse[i] * residual;
        }
        for (int i = 0; iteration > 0 && i < points; i++) {
            prefetch_onwards(r + i);
            prefetch_onwards(w + i);
            prefetch_onwards(p + i);
            prefetch_onwards(x + i);
            prefetch_onwards(inverse + i);
            const VecF residual = r[i] - alpha * w[i], direction = p[i];
            r[i] = residual;
            x[i] = iteration > 1 ? x[i] + alpha * direction : alpha * direction;
            p[i] = inverse[i] * residual + beta * direction;
        }
        directions[c] = p;
        products[c] = w;
    }
    cg->sums[ENERGY] += vec_widen(coupled_batch_single(cg->coupled, batch, directions, products));
}

static void add_products(void *context, int batch)
{
    JacobiCg *cg = context;
    const int points = cg->space->points;
    const size_t first = (size_t)batch * points;
    const InnerProduct inner = *cg->space->product;
    for (int c = 0; c < cg->count; c++) {
        const VecF *inverse = cg->inverse[c] + first, *r = cg->r[c] + first, *w = cg->w[c] + first;
        VecF scaled[TERMS] = {{0}}, norm[TERMS] = {{0}};
        for (int i = 0; i < points; i++) {
            prefetch_onwards(r + i);
            prefetch_onwards(w + i);
            prefetch_onwards(inverse + i);
            inner_product_prefetch(&inner, first + i);
            const VecF terms[TERMS] = {r[i] * r[i], r[i] * w[i], w[i] * w[i]};
            const VecF m = inner_product_weigh_single(&inner, first + i, inverse[i]);
            const VecF b = (VecF)((inverse[i] > 0) &
                                  (VecFBits)inner_product_norm_weight_single(&inner, first + i));
            UNROLL
            for (int k = 0; k < TERMS; k++) {
                scaled[k] += m * terms[k];
                norm[k] += b * terms[k];
            }
        }
        UNROLL
        for (int k = 0; k < TERMS; k++) {
            cg->sums[PRECONDITIONED + k] += vec_widen(scaled[k]);
            cg->sums[NORMS + c * TERMS + k] += vec_widen(norm[k]);
        }
    }
}

/* Cancellation limits the reduction that one step can be known to make. */
static double square_after(const double *terms, double alpha)
{
    const double square = terms[RR] - 2 * alpha * terms[RW] + alpha * alpha * terms[WW];
    return square < 1e-6 * terms[RR] ? 1e-6 * terms[RR] : square;
}

int jacobi_cg_iterate(JacobiCg *cg, Vec *const *r, double norm, int limit, double *reduction)
{
    const Space *space = cg->space;
    const double goal = *reduction;
    cg->first = r;
    cg->unit = norm / inner_product_norm_factor(space->product);
    *reduction = 1;
    for (cg->iteration = 0; cg->iteration<limit && * reduction> goal; cg->iteration++) {
        memset(cg->sums, 0, sizeof cg->sums);
        coupled_assemble_single(cg->coupled, cg->w,
                                &(Pipeline){update_and_multiply, add_products, cg});
        double sums[SUMS], largest = 0;
        for (int k = 0; k < SUMS; k++)
            sums[k] = vec_sum(cg->sums[k]);
        comm_sum(&space->domain->comm, sums, SUMS);
        const double product = sums[PRECONDITIONED + RR];
        cg->alpha = (float)(product / sums[ENERGY]);
        cg->beta = (float)(square_after(sums + PRECONDITIONED, cg->alpha) / product);
        for (int c = 0; c < cg->count; c++) {
            const double square = square_after(sums + NORMS + c * TERMS, cg->alpha);
            largest = square < largest ? largest : square;
        }
        *reduction = sqrt(largest);
    }
    return cg->iteration;
}

void jacobi_cg_add(const JacobiCg *cg, Vec *const *x)
{
    const bool begun = cg->iteration > 1;
    const float alpha = cg->alpha;
    const double unit = cg->unit / helmholtz_scale(cg->operators);
    for (int c = 0; c < cg->count && cg->iteration > 0; c++) {
        const VecF *p = cg->p[c], *sum = cg->x[c];
        Vec *restrict out = x[c];
        for (size_t i = 0, size = cg->space->size; i < size; i++)
            out[i] += unit * vec_widen(begun ? sum[i] + alpha * p[i] : alpha * p[i]);
    }
}
