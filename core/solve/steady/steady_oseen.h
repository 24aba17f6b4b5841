/* The preconditioner of Newton's method for a flow that passes through its domain, where the
 * Jacobian is too large to factor. All calls are collective. */
#ifndef LOBATTO_SOLVE_STEADY_STEADY_OSEEN_H
#define LOBATTO_SOLVE_STEADY_STEADY_OSEEN_H

#include "solve/steady/preconditioner.h"

/* Whether it is the better choice for these unknowns than steady_stokes.h. */
bool steady_oseen_suits(const Equations *equations);

/* Borrows the linearisation, and adds its work to effort[WORK_KINDS]. */
Preconditioner *steady_oseen_create(const Linearisation *linearisation, Effort *effort);

#endif
