/* Newton's method on the steady equations, with damping and pseudo-transient continuation. */
#ifndef LOBATTO_SOLVE_STEADY_NEWTON_H
#define LOBATTO_SOLVE_STEADY_NEWTON_H

#include "solve/steady/steady_equations.h"

/* Starts from the present fields of `simulation`, which is the equations' own, and stores each
 * iterate there. A relative error of `roughness` is good enough, whatever the tolerances say. The
 * iterations are counted on from *iterations. Collective. */
bool newton_solve(const Equations *equations, Simulation *simulation, double roughness,
                  int *iterations, Error *error);

#endif
