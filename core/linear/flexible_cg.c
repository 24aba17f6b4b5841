/* Notay, SIAM J. Sci. Comput. 22 (2000). With M the preconditioner:
 *
 *     z = M r,   beta = -(z' w) / (p' w),   p = z + beta p,   w = A p,
 *     alpha = (p' r) / (p' w),   x += alpha p,   r -= alpha w.
 *
 * z and p are in single precision. That only perturbs the direction: w, x and r are in double,
 * and belong to p exactly as it is stored, so any accuracy can be reached. Every step lowers the
 * error in the A norm, which methods that minimise the residual fail to do on thin elements.
 *
 * A singular system is solved among fields of zero mean, for a right-hand side with 1' b = 0.
 * That also serves where curved elements leave the constants only nearly in the null space. */
#include "linear/flexible_cg.h"

#include <math.h>

#include "base/memory.h"

/* A good preconditioner needs no more iterations than this for each digit. Those beyond are
 * counted, and once they have cost about as much as setting up a stronger one, that is done. */
#define FAIR_PER_DIGIT 3.0

enum { MAX_ITERATIONS = 2000, PATIENCE = 30 };

struct FlexibleCg {
    VecF *residual, *z, *p;
    Vec *w;
    double wasted; /* iterations, over the recent solves */
};

FlexibleCg *flexible_cg_create(size_t size)
{
    FlexibleCg *cg = NEW(FlexibleCg);
    *cg = (FlexibleCg){NEW_ARRAY(VecF, size), NEW_ARRAY(VecF, size), NEW_ARRAY(VecF, size),
                       NEW_ARRAY(Vec, size), 0};
    return cg;
}

void flexible_cg_destroy(FlexibleCg *cg)
{
    if (!cg)
        return;
    free(cg->residual);
    free(cg->z);
    free(cg->p);
    free(cg->w);
    free(cg);
}

/* The inner products p' w, p' r, 1' w and 1' r. */
enum { P_W, P_R, ONE_W, ONE_R, PRODUCTS };

/* p = z - mean + beta p. The mean is 0 unless the system is singular, and beta is 0 unless there
 * are `products` of a last direction. */
static void update_direction(FlexibleCg *cg, const System *system, const double *products)
{
    const InnerProduct inner = *system->product;
    Vec along = {0}, integral = {0};
    for (size_t i = 0; i < system->size; i++) {
        const Vec z = inner_product_weigh(&inner, i, vec_widen(cg->z[i]));
        if (products)
            along += z * cg->w[i];
        if (system->singular)
            integral += z * inner_product_uniform_source(&inner, i);
    }
    double sums[2] = {vec_sum(along), vec_sum(integral)};
    comm_sum(system->comm, sums, 2);
    const double mean = system->singular ? sums[1] / system->volume : 0;
    const float beta = products ? (float)((mean * products[ONE_W] - sums[0]) / products[P_W]) : 0;
    VecF *restrict p = cg->p;
    for (size_t i = 0, size = system->size; i < size; i++)
        p[i] = inner_product_clear_padding_single(&inner, i, cg->z[i] - (float)mean + beta * p[i]);
}

static void find_products(const FlexibleCg *cg, const System *system, const Vec *r,
                          double *products)
{
    const InnerProduct inner = *system->product;
    Vec sums[PRODUCTS] = {{0}};
    for (size_t i = 0; i < system->size; i++) {
        const Vec p = inner_product_weigh(&inner, i, vec_widen(cg->p[i]));
        sums[P_W] += p * cg->w[i];
        sums[P_R] += p * r[i];
        sums[ONE_W] += inner_product_weigh(&inner, i, cg->w[i]);
        sums[ONE_R] += inner_product_weigh(&inner, i, r[i]);
    }
    for (int k = 0; k < PRODUCTS; k++)
        products[k] = vec_sum(sums[k]);
    comm_sum(system->comm, products, PRODUCTS);
}

/* x += alpha p, r -= alpha w + density B 1. Returns the residual's norm. */
static double update_solution(FlexibleCg *cg, const System *system, double alpha, double density,
                              double per_unit, Vec *restrict r, Vec *restrict x)
{
    Vec sum = {0};
    const InnerProduct inner = *system->product;
    const VecF *p = cg->p;
    const Vec *w = cg->w;
    VecF *restrict single = cg->residual;
    for (size_t i = 0, size = system->size; i < size; i++) {
        x[i] += alpha * vec_widen(p[i]);
        r[i] -= alpha * w[i];
        if (density != 0)
            r[i] -= density * inner_product_uniform_source(&inner, i);
        single[i] = vec_narrow(r[i] * per_unit);
        sum += inner_product_norm_term(&inner, i, r[i]);
    }
    return inner_product_norm_of_sum(&inner, comm_sum_one(system->comm, vec_sum(sum)));
}

/* The residual tends to rise at first, so one digit is given free. */
static double wasted_by(const SolveReport *report)
{
    return report->iterations -
           FAIR_PER_DIGIT * (1 + fmax(0, log10(report->first_residual / report->residual)));
}

SolveReport flexible_cg_solve(FlexibleCg *cg, const System *system, Accuracy accuracy, Vec *r,
                              Vec *x)
{
    SolveReport report = {.first_residual = system_residual_norm(system, r)};
    const double target = accuracy_target(accuracy, report.first_residual);
    const double per_unit = inner_product_norm_factor(system->product) / report.first_residual;
    double products[PRODUCTS] = {0};
    report.residual = report.first_residual;
    for (size_t i = 0; report.residual > target && i < system->size; i++)
        cg->residual[i] = vec_narrow(r[i] * per_unit);
    for (bool fresh = true; report.residual > target && report.iterations < MAX_ITERATIONS;
         report.iterations++) {
        if (cg->wasted + wasted_by(&report) > PATIENCE && system->strengthen(system->context))
            fresh = true;
        system->precondition(system->context, cg->residual,
                             fresh && !system->singular ? cg->p : cg->z);
        if (!fresh || system->singular)
            update_direction(cg, system, fresh ? NULL : products);
        fresh = false;
        system->apply(system->context, NULL, cg->p, cg->w);
        find_products(cg, system, r, products);
        if (!(products[P_W] > 0))
            break;
        const double alpha = products[P_R] / products[P_W];
        const double density =
            system->singular ? (products[ONE_R] - alpha * products[ONE_W]) / system->volume : 0;
        report.residual = update_solution(cg, system, alpha, density, per_unit, r, x);
    }
    if (report.iterations > 0)
        cg->wasted = fmax(0, cg->wasted + wasted_by(&report));
    report.converged = report.residual <= target && isfinite(report.residual);
    return report;
}
