/* A vector whose components are coupled, solved as one system with multigrid for each component. */
#ifndef LOBATTO_LINEAR_COUPLED_SYSTEM_H
#define LOBATTO_LINEAR_COUPLED_SYSTEM_H

#include "linear/elliptic.h"
#include "sem/coupled.h"

typedef struct CoupledSystem CoupledSystem;

/* Borrows the operator and parts[component]. */
CoupledSystem *coupled_system_create(const Coupled *coupled, Elliptic *const *parts);
void coupled_system_destroy(CoupledSystem *system);

/* r[component] is the residual of u[component], which is improved. Collective. */
SolveReport coupled_system_solve(CoupledSystem *system, double target, Vec *const *r,
                                 Vec *const *u);

#endif
