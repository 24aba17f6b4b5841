/* A preconditioner for Helmholtz operators: multigrid in the polynomial order. */
#ifndef LOBATTO_LINEAR_MULTIGRID_H
#define LOBATTO_LINEAR_MULTIGRID_H

#include "linear/coarse_space.h"
#include "sem/helmholtz.h"

typedef struct Multigrid Multigrid;

/* Smooths `sweeps` times on the way down, and again on the way up. Borrows the operator, whose
 * order must exceed the degree of the coarse space, and takes that space over. Collective. */
Multigrid *multigrid_create(const Helmholtz *helmholtz, CoarseSpace *coarse_space, int sweeps,
                            Error *error);
void multigrid_destroy(Multigrid *multigrid);

/* Follows small changes in the operator. False if it has changed so much that a new preconditioner
 * is due. Collective. */
bool multigrid_update(Multigrid *multigrid);

/* z is roughly scale inv(H) r; r is assembled, and z continuous. Collective. */
void multigrid_apply(Multigrid *multigrid, const VecF *r, VecF *z);

#endif
