/* The LU factors of the steady equations' Jacobian, as a preconditioner. */
#ifndef LOBATTO_SOLVE_STEADY_STEADY_DIRECT_H
#define LOBATTO_SOLVE_STEADY_STEADY_DIRECT_H

#include "solve/steady/preconditioner.h"

/* Whether factors pay, and fit in LOBATTO_FACTOR_MB, with `size` unknowns in an element, of which
 * it shares `outer`. */
bool steady_direct_affords(const Mesh *mesh, int ranks, double size, double outer);

/* Whether they would cost less than iterating, and fit. Both calls are collective. */
bool steady_direct_is_affordable(const Equations *equations);
Preconditioner *steady_direct_create(const Linearisation *linearisation);

#endif
