/* Means over a surface: of the pressure by area, and of a temperature or scalar by the flow. */
#ifndef LOBATTO_RESULTS_MEANS_H
#define LOBATTO_RESULTS_MEANS_H

#include "solve/simulation.h"

enum { BY_NET_FLOW, BY_GROSS_FLOW, BY_AREA, WEIGHTINGS };

/* Integrals over the surface, of doubles only. The flows are times the capacity. */
typedef struct {
    double weights[WEIGHTINGS], weighted[WEIGHTINGS];
    double speed; /* the flow, if it all went through */
} MeanSums;

/* Adds a node of a patch, where the field has this value. `velocity` may be NULL. */
void means_add(MeanSums *sums, const Patch *patch, int node, int dim, Vec *const *velocity,
               double capacity, double value);

/* These take the sums of all ranks. */
bool means_flow_through(const MeanSums *sums);
double means_by_area(const MeanSums *sums);

/* The mixing-cup value. Where as much comes back as goes out, both count alike; where nothing flows
 * through, as at a wall, it is the mean by area. */
double means_bulk(const MeanSums *sums);

#endif
