/* Overlapping Schwarz relaxation for a Helmholtz operator, in single precision. */
#ifndef LOBATTO_LINEAR_SMOOTHER_H
#define LOBATTO_LINEAR_SMOOTHER_H

#include "sem/helmholtz.h"

typedef struct Smoother Smoother;

/* Borrows the operator, and follows its coefficients. Collective. */
Smoother *smoother_create(const Helmholtz *helmholtz);
void smoother_destroy(Smoother *smoother);

/* Improves z as a solution of (H / scale) z = r in `sweeps` sweeps, from zero if `fresh`.
 * r is assembled, and z is left exactly continuous. Collective. */
void smoother_relax(Smoother *smoother, int sweeps, bool fresh, const VecF *r, VecF *z);

/* Returns r - (H / scale) z, assembled, in the smoother's own space. Collective. */
const VecF *smoother_residual(Smoother *smoother, const VecF *r, const VecF *z);

#endif
