/* A vector whose components are coupled, solved as one system with multigrid for each component. */
#ifndef LOBATTO_LINEAR_COUPLED_SYSTEM_H
#define LOBATTO_LINEAR_COUPLED_SYSTEM_H

#include "linear/elliptic.h"
#include "sem/coupled.h"

typedef struct CoupledSystem CoupledSystem;

/* Borrows the operator. */
CoupledSystem *coupled_system_create(const Coupled *coupled, int sweeps);
void coupled_system_destroy(CoupledSystem *system);

/* Makes the preconditioner fit the operator; call it before each solve. Collective. */
bool coupled_system_update(CoupledSystem *system, Error *error);

/* r[component] is the assembled residual of the continuous u[component], which is improved.
 * Collective. */
SolveReport coupled_system_solve(CoupledSystem *system, double target, Vec *const *r,
                                 Vec *const *u);

#endif
