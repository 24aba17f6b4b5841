/* Hestenes and Stiefel's method in two sweeps over memory, with M the inverse diagonal:
 *
 *     x += alpha p,   p = M r + beta p,   w = H p,   alpha = r' M r / p' w
 *     r -= alpha w,   beta = new r' M r / old r' M r
 *
 * p' w is a sum over elements, so it needs neither assembly nor weights. M is zero at prescribed
 * nodes, which keeps p zero there; r is left to gather what it will. */
#include "linear/jacobi_cg.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

struct JacobiCg {
    int count;
    const Helmholtz *operators;
    const Space *space;
    VecF *stiffness; /* the diagonal of A, in the domain's units */
    VecF *inverse[MAX_COMPONENTS];
    bool shared[MAX_COMPONENTS]; /* the inverse is that of the component before */
    VecF *r[MAX_COMPONENTS], *p[MAX_COMPONENTS], *w[MAX_COMPONENTS], *x[MAX_COMPONENTS];

    int iteration;
    float alpha, beta;
    double unit; /* of x */
    Vec energy;
};

static bool same_diagonal(const Helmholtz *a, const Helmholtz *b)
{
    const Space *space = a->laplacian->space;
    const bool differ = memcmp(a->mask->faces, b->mask->faces, space->domain->element_count) != 0;
    return !comm_any(&space->domain->comm, differ) && a->extra == b->extra;
}

JacobiCg *jacobi_cg_create(int count, const Helmholtz *operators)
{
    JacobiCg *cg = NEW(JacobiCg);
    const Space *space = operators->laplacian->space;
    const Domain *domain = space->domain;
    *cg = (JacobiCg){.count = count, .operators = operators, .space = space};
    Vec *diagonal = laplacian_diagonal(operators->laplacian);
    const double per_unit = domain->unit_length * domain->unit_length / domain->unit_volume;
    cg->stiffness = space_field_single(space);
    for (size_t i = 0; i < space->size; i++)
        cg->stiffness[i] = vec_narrow(diagonal[i] * per_unit);
    free(diagonal);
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
    free(cg);
}

static void invert_diagonal(const JacobiCg *cg, const Helmholtz *helmholtz, VecF *inverse)
{
    const Space *space = cg->space;
    const double per_scale = 1 / helmholtz_scale(helmholtz);
    float diffusion = 0, reaction = 0;
    helmholtz_coefficients_single(helmholtz, &diffusion, &reaction);
    if (helmholtz->extra) {
        for (size_t i = 0; i < space->size; i++)
            inverse[i] = vec_narrow(helmholtz->extra[i] * per_scale);
        gather_scatter_single(space->gather_scatter, 1, &inverse, NULL);
    }
    for (size_t i = 0; i < space->size; i++) {
        VecF diagonal = diffusion * cg->stiffness[i];
        /* The nodes on an axis have no mass. */
        const VecF mass = vec_quotient_single(space->share[i], space->norm_weight[i]);
        if (space->radius)
            diagonal += reaction * (VecF)((vec_narrow(space->radius[i]) > 0) & (VecFBits)mass);
        else
            diagonal += reaction * mass;
        inverse[i] = vec_quotient_single(1 - (VecF){0}, helmholtz->extra ? diagonal + inverse[i] : diagonal);
    }
    for (int batch = 0; batch < space->batch_count; batch++)
        mask_clear_single(helmholtz->mask, batch, inverse);
}

void jacobi_cg_update(JacobiCg *cg)
{
    for (int c = 0; c < cg->count; c++)
        if (!cg->shared[c])
            invert_diagonal(cg, &cg->operators[c], cg->inverse[c]);
}

static void turn_and_multiply(void *context, int batch)
{
    JacobiCg *cg = context;
    const int points = cg->space->points;
    const size_t first = (size_t)batch * points;
    const float alpha = cg->alpha, beta = cg->beta;
    for (int c = 0; c < cg->count; c++) {
        const VecF *inverse = cg->inverse[c] + first, *r = cg->r[c] + first;
        VecF *restrict p = cg->p[c] + first, *restrict x = cg->x[c] + first;
        const bool begun = cg->iteration > 1;
        for (int i = 0; cg->iteration > 0 && i < points; i++) {
            x[i] = begun ? x[i] + alpha * p[i] : alpha * p[i];
            p[i] = inverse[i] * r[i] + beta * p[i];
        }
        cg->energy += vec_widen(helmholtz_batch_single(&cg->operators[c], batch, p, cg->w[c] + first));
    }
}

/* Takes the first residual and direction. Returns r' M r. */
static double begin(JacobiCg *cg, Vec *const *r, double per_unit)
{
    const Space *space = cg->space;
    Vec sum = {0};
    for (size_t first = 0; first < space->size; first += space->points) {
        VecF part = {0};
        for (int c = 0; c < cg->count; c++) {
            for (size_t i = first; i < first + space->points; i++) {
                const VecF value = cg->r[c][i] = vec_narrow(r[c][i] * per_unit);
                cg->p[c][i] = cg->inverse[c][i] * value;
                part += space->share[i] * value * cg->p[c][i];
            }
        }
        sum += vec_widen(part);
    }
    return comm_sum_one(&space->domain->comm, vec_sum(sum));
}

/* r -= alpha w. sums[0] becomes r' M r, and sums[1 + c] the squares of the norms. */
static void descend(JacobiCg *cg, double *sums)
{
    const Space *space = cg->space;
    const int points = space->points;
    const float alpha = cg->alpha;
    Vec totals[1 + MAX_COMPONENTS] = {{0}};
    for (size_t first = 0; first < space->size; first += points) {
        const VecF *share = space->share + first, *weight = space->norm_weight + first;
        for (int c = 0; c < cg->count; c++) {
            const VecF *inverse = cg->inverse[c] + first, *w = cg->w[c] + first;
            VecF *restrict r = cg->r[c] + first, product = {0}, square = {0};
            for (int i = 0; i < points; i++) {
                r[i] = (VecF)((inverse[i] > 0) & (VecFBits)(r[i] - alpha * w[i]));
                const VecF squared = r[i] * r[i];
                product += share[i] * inverse[i] * squared;
                square += weight[i] * squared;
            }
            totals[0] += vec_widen(product);
            totals[1 + c] += vec_widen(square);
        }
    }
    for (int k = 0; k <= cg->count; k++)
        sums[k] = vec_sum(totals[k]);
    comm_sum(&space->domain->comm, sums, 1 + cg->count);
}

int jacobi_cg_iterate(JacobiCg *cg, Vec *const *r, double norm, int limit, double *reduction)
{
    const Space *space = cg->space;
    const double goal = *reduction, unit = norm / space_norm_factor(space);
    double product = begin(cg, r, 1 / unit);
    cg->unit = unit / helmholtz_scale(cg->operators);
    *reduction = 1;
    for (cg->iteration = 0; cg->iteration < limit && *reduction > goal; cg->iteration++) {
        cg->energy = (Vec){0};
        gather_scatter_single(space->gather_scatter, cg->count, cg->w,
                              &(Pipeline){turn_and_multiply, NULL, cg});
        cg->alpha = (float)(product / comm_sum_one(&space->domain->comm, vec_sum(cg->energy)));
        double sums[1 + MAX_COMPONENTS], largest = 0;
        descend(cg, sums);
        for (int c = 0; c < cg->count; c++)
            largest = sums[1 + c] < largest ? largest : sums[1 + c];
        *reduction = sqrt(largest);
        cg->beta = (float)(sums[0] / product);
        product = sums[0];
    }
    return cg->iteration;
}

void jacobi_cg_add(const JacobiCg *cg, Vec *const *x)
{
    const bool begun = cg->iteration > 1;
    const float alpha = cg->alpha;
    const double unit = cg->unit;
    for (int c = 0; c < cg->count && cg->iteration > 0; c++) {
        const VecF *p = cg->p[c], *sum = cg->x[c];
        Vec *restrict out = x[c];
        for (size_t i = 0, size = cg->space->size; i < size; i++)
            out[i] += unit * vec_widen(begun ? sum[i] + alpha * p[i] : alpha * p[i]);
    }
}
