/* A preconditioner for Helmholtz operators: multigrid in the polynomial order. */
#ifndef LOBATTO_LINEAR_MULTIGRID_H
#define LOBATTO_LINEAR_MULTIGRID_H

#include "linear/coarse_space.h"
#include "sem/helmholtz.h"

typedef struct Multigrid Multigrid;

/* Borrows both arguments. Collective. */
Multigrid *multigrid_create(const Helmholtz *helmholtz, const CoarseSpace *coarse_space,
                            Error *error);
void multigrid_destroy(Multigrid *multigrid);

/* To be called when the operator's coefficients may have changed. Collective. */
bool multigrid_update(Multigrid *multigrid, Error *error);

/* z is roughly scale inv(H) r. Collective. */
void multigrid_apply(Multigrid *multigrid, const VecF *r, VecF *z);

/* The order of the level below one of order n, or 0 if the coarse space comes next. */
int multigrid_lower_order(int n, const CoarseSpace *coarse_space);

#endif
