/* A steady state with IFBOUNDED. */
#ifndef LOBATTO_SOLVE_STEADY_BOUNDED_H
#define LOBATTO_SOLVE_STEADY_BOUNDED_H

#include "solve/simulation.h"

/* Solves for all fields, with as much artificial diffusion as keeps the convected ones within their
 * bounds, and leaves its effect in simulation->redistributed. Collective. */
bool steady_bounded_solve(Simulation *simulation, Error *error);

/* Applies the limiter to a steady state, and adds to simulation->redistributed the source with
 * which the result solves the equations. Collective. */
bool steady_bounded_limit(Simulation *simulation, Error *error);

#endif
