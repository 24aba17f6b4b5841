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
    Vec volume = {0};
    for (size_t i = 0; i < system->size; i++)
        volume += vec_widen(system->share[i]) * system_uniform_source(system, i);
    system->volume = comm_sum_one(system->comm, vec_sum(volume));
}

double system_residual_norm(const System *system, Vec *r)
{
    double density = 0;
    if (system->singular) {
        Vec source = {0};
        for (size_t i = 0; i < system->size; i++)
            source += vec_widen(system->share[i]) * r[i];
        density = comm_sum_one(system->comm, vec_sum(source)) / system->volume;
    }
    Vec sum = {0};
    for (size_t i = 0; i < system->size; i++) {
        if (system->singular)
            r[i] -= density * system_uniform_source(system, i);
        sum += vec_widen(system->norm_weight[i]) * r[i] * r[i];
    }
    return system->norm_factor * sqrt(comm_sum_one(system->comm, vec_sum(sum)));
}
