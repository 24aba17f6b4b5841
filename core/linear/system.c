#include "linear/system.h"

#include <math.h>

bool solve_succeeded(const SolveReport *report, const char *name, Error *error)
{
    if (report->converged)
        return true;
    if (!isfinite(report->residual))
        return error_failure(error, "the %s is no longer a finite number", name);
    return error_failure(error,
                         "the %s solver did not converge: %d iterations took its residual from "
                         "%.3g to %.3g",
                         name, report->iterations, report->first_residual, report->residual);
}

void system_set_volume(System *system)
{
    const InnerProduct *product = system->product;
    Vec volume = {0};
    for (size_t i = 0; i < system->size; i++)
        volume += inner_product_weigh(product, i, inner_product_uniform_source(product, i));
    system->volume = comm_sum_one(system->comm, vec_sum(volume));
}

/* r -= B 1 (1' r) / (1' B 1). */
double system_residual_norm(const System *system, Vec *r)
{
    const InnerProduct product = *system->product;
    if (!system->singular)
        return inner_product_norm(&product, r);
    Vec source = {0}, sum = {0};
    for (size_t i = 0; i < system->size; i++)
        source += inner_product_weigh(&product, i, r[i]);
    const double density = comm_sum_one(system->comm, vec_sum(source)) / system->volume;
    for (size_t i = 0; i < system->size; i++) {
        r[i] -= density * inner_product_uniform_source(&product, i);
        sum += inner_product_norm_term(&product, i, r[i]);
    }
    return inner_product_norm_of_sum(&product, comm_sum_one(system->comm, vec_sum(sum)));
}
