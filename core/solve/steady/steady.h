/* Steady states: of a steady session, and of diffusion alone as a start for any. Collective. */
#ifndef LOBATTO_SOLVE_STEADY_STEADY_H
#define LOBATTO_SOLVE_STEADY_STEADY_H

#include "solve/simulation.h"

/* Replaces the present fields, which are the first guess. */
bool steady_solve(Simulation *simulation, Error *error);

/* Gives the fields that the session's PRESOLVE lines name their steady Stokes or conduction state.
 */
bool steady_presolve(Simulation *simulation, Error *error);

#endif
