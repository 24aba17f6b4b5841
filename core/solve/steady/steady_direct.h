/* The LU factors of the steady equations' Jacobian, as a preconditioner. */
#ifndef LOBATTO_SOLVE_STEADY_STEADY_DIRECT_H
#define LOBATTO_SOLVE_STEADY_STEADY_DIRECT_H

#include "solve/steady/preconditioner.h"

/* The most that the factors may take: LOBATTO_FACTOR_MB in the environment, or a default. */
double steady_factor_bytes(void);

/* Whether they would cost less than iterating, and fit. Both calls are collective. */
bool steady_direct_is_affordable(const Equations *equations);
Preconditioner *steady_direct_create(const Linearisation *linearisation);

#endif
