#include "transport/decay_rate.h"

#include <math.h>

/* In a slab, a cylinder and a sphere with given values on an area A, the slowest decay is 2.5, 1.4
 * and 1.1 times the diffusivity times (A / volume)^2. */
#define SHAPE_FACTOR 1.5

static double diffusivity_of(const Transport *transport)
{
    return transport->coefficients->diffusivity.typical / transport->coefficients->capacity.typical;
}

double decay_rate_of_longest_wave(const Transport *transport)
{
    return diffusivity_of(transport) * pow(M_PI / transport->space->domain->extent, 2);
}

double decay_rate(const Transport *transport)
{
    const Conditions *conditions = transport->conditions;
    double area = 0;
    for (const Boundary *b = conditions->boundaries; b < conditions->boundaries + conditions->count;
         b++)
        for (int k = 0; b->dirichlet == DIRICHLET_ALL && k < b->patch->count; k++)
            area += b->patch->area[k];
    area = comm_sum_one(&transport->space->domain->comm, area);
    return fmax(decay_rate_of_longest_wave(transport) / 4,
                SHAPE_FACTOR * diffusivity_of(transport) * pow(area / transport->space->volume, 2));
}
