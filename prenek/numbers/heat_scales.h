/* The temperatures that a session's boundaries are given, and how far apart they are. */
#ifndef LOBATTO_PRENEK_NUMBERS_HEAT_SCALES_H
#define LOBATTO_PRENEK_NUMBERS_HEAT_SCALES_H

#include "prenek/draft.h"
#include "prenek/numbers/scale.h"

typedef struct {
    double mean; /* of the highest and the lowest, or NAN */
    Scale difference;
    Scale distance; /* from the hottest boundary to the coldest */
} HeatScales;

/* The draft's links must be up to date. The distance is found only if it is `wanted`. */
HeatScales heat_scales(const Draft *draft, bool wanted);

#endif
