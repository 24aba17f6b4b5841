/* A steady state with IFBOUNDED. */
#ifndef LOBATTO_SOLVE_STEADY_STEADY_BOUNDED_H
#define LOBATTO_SOLVE_STEADY_STEADY_BOUNDED_H

#include "solve/simulation.h"

/* Unless they are `solved` already, solves for all fields, with as much artificial diffusion as
 * keeps the convected ones near their bounds. Then applies the limiter. Leaves in
 * simulation->redistributed the source with which the result solves the equations. Collective. */
bool steady_bounded_solve(Simulation *simulation, bool solved, Error *error);

#endif
