#include "linear/system.h"

#include <math.h>

double system_residual_norm(const System *system, Vec *r)
{
    /* A uniform source is proportional to B = share / norm_weight. */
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
            r[i] -= density * vec_widen(vec_quotient_single(system->share[i], system->norm_weight[i]));
        sum += vec_widen(system->norm_weight[i]) * r[i] * r[i];
    }
    return system->norm_factor * sqrt(comm_sum_one(system->comm, vec_sum(sum)));
}
