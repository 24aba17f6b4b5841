/* An approximate inverse of a NodeMatrix, by one cycle of aggregation multigrid. It suits diffusion
 * on stretched cells, jumps in the coefficients, and upwinded convection. All calls are collective.
 */
#ifndef LOBATTO_LINEAR_LOW_ORDER_AGGREGATION_H
#define LOBATTO_LINEAR_LOW_ORDER_AGGREGATION_H

#include "linear/low_order/sharing.h"

typedef struct Aggregation Aggregation;

/* Takes over the matrix, whose nodes should be in downstream order. names[node] are as for a
 * Sharing. unknown[node] is 1 for a component that is unknown there, and 0 for one that is 0. */
Aggregation *aggregation_create(const Comm *comm, NodeMatrix *matrix, const int *names,
                                const Quad *unknown);
void aggregation_destroy(Aggregation *aggregation);

/* From a local b[node], sets a continuous x[node]. It is not linear in b. */
void aggregation_cycle(const Aggregation *aggregation, const Quad *b, Quad *x);

/* The factor by which a cycle reduces a residual with all modes in it. */
double aggregation_contraction(const Aggregation *aggregation);

#endif
