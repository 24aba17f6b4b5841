/* The solvers of a time step, without the convection, as a preconditioner for the steady equations.
 */
#ifndef LOBATTO_SOLVE_STEADY_STEADY_STOKES_H
#define LOBATTO_SOLVE_STEADY_STEADY_STOKES_H

#include "solve/steady/preconditioner.h"

/* Books its solves in effort[work], which it borrows. Collective. */
Preconditioner *steady_stokes_create(const Linearisation *linearisation, Effort *effort);

#endif
