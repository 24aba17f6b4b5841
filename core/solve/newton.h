/* Newton's method on the steady equations, with damping and pseudo-transient continuation. */
#ifndef LOBATTO_SOLVE_NEWTON_H
#define LOBATTO_SOLVE_NEWTON_H

#include "solve/steady_equations.h"

/* From the simulation's present fields, which it replaces. A relative error of `roughness` is good
 * enough, whatever the tolerances say. The iterations are counted on from *iterations. Collective.
 */
bool newton_solve(Equations *equations, double roughness, int *iterations, Error *error);

#endif
