/* Telling a field's variation from what round-off and the solvers leave in it. */
#ifndef LOBATTO_VERDICT_NOISE_H
#define LOBATTO_VERDICT_NOISE_H

#include <math.h>

#include "physics/extremes.h"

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

#endif
