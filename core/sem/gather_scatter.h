/* The gather-scatter, Q Q' on a conforming mesh: every copy of a node, in any element on any rank,
 * is replaced by the sum of all copies. Only restriction.c may use it. All calls are collective. */
#ifndef LOBATTO_SEM_GATHER_SCATTER_H
#define LOBATTO_SEM_GATHER_SCATTER_H

#include "sem/gather_scatter_plan.h"

/* As restriction_assemble. */
void gather_scatter(GatherScatter *gs, int count, Vec *const *fields, const Pipeline *pipeline);
void gather_scatter_single(GatherScatter *gs, int count, VecF *const *fields,
                           const Pipeline *pipeline);

#endif
