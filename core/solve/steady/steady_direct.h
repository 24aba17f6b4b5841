/* The LU factors of the steady equations' Jacobian, as a preconditioner. */
#ifndef LOBATTO_SOLVE_STEADY_STEADY_DIRECT_H
#define LOBATTO_SOLVE_STEADY_STEADY_DIRECT_H

#include "solve/steady/preconditioner.h"

/* The most that the factors may take: LOBATTO_FACTOR_MB in the environment, or a default. */
double steady_factor_bytes(void);

/* NULL if they would cost too much. Collective. */
Preconditioner *steady_direct_create(const Linearisation *linearisation);

#endif
