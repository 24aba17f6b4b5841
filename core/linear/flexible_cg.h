/* Flexible conjugate gradients, for use with multigrid: the preconditioner may work in single
 * precision, and need not be quite symmetric. */
#ifndef LOBATTO_LINEAR_FLEXIBLE_CG_H
#define LOBATTO_LINEAR_FLEXIBLE_CG_H

#include "linear/system.h"

/* Work space for systems of one size. */
typedef struct FlexibleCg FlexibleCg;

FlexibleCg *flexible_cg_create(size_t size);
void flexible_cg_destroy(FlexibleCg *cg);

/* On entry r is the assembled residual of the continuous x; both are improved. Collective. */
SolveReport flexible_cg_solve(FlexibleCg *cg, const System *system, Accuracy accuracy, Vec *r,
                              Vec *x);

#endif
