/* Telling a field's variation from what round-off and the solvers leave in it. */
#ifndef LOBATTO_VERDICT_NOISE_H
#define LOBATTO_VERDICT_NOISE_H

#include <math.h>

#include "solve/simulation.h"

#define FIELD_NOISE 1e-7 /* of a field's values */

static inline double noise_of(Interval extent)
{
    return FIELD_NOISE * fmax(fabs(extent.low), fabs(extent.high));
}

/* True if the field is uniform but for noise. */
static inline bool is_level(Interval extent)
{
    return extent.high - extent.low <= noise_of(extent);
}

/* True for a temperature or scalar that nothing has driven from 0. Its values are then noise, with
 * no level to tell that by. */
static inline bool is_void(const Simulation *simulation, int field)
{
    return simulation->bounds[field].low == 0 && simulation->bounds[field].high == 0;
}

#endif
