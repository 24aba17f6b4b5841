/* Newton's method on the steady equations, with damping and pseudo-transient continuation. */
#ifndef LOBATTO_PHYSICS_NEWTON_H
#define LOBATTO_PHYSICS_NEWTON_H

#include "physics/steady_equations.h"

/* From the simulation's present fields, which it replaces. Collective. */
bool newton_solve(Equations *equations, Error *error);

#endif
