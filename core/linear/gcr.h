/* The generalised conjugate residual method, for use with multigrid: it minimises the very norm
 * that decides when to stop, and allows a preconditioner that is not symmetric. */
#ifndef LOBATTO_LINEAR_GCR_H
#define LOBATTO_LINEAR_GCR_H

#include "linear/system.h"

/* Work space, which grows as far as it is needed. */
typedef struct Gcr Gcr;

Gcr *gcr_create(size_t size);
void gcr_destroy(Gcr *gcr);

/* On entry r is the residual of x; both are improved. Collective. */
SolveReport gcr_solve(Gcr *gcr, const System *system, Accuracy accuracy, Vec *r, Vec *x);

#endif
