/* Steady states: of a steady session, and of diffusion alone as a start for any. Collective. */
#ifndef LOBATTO_PHYSICS_STEADY_H
#define LOBATTO_PHYSICS_STEADY_H

#include "physics/simulation.h"

#define STEADY_FACTOR_BYTES 1.2e9 /* the most that a factored Jacobian may take */

/* Replaces the present fields, which are the first guess. */
bool steady_solve(Simulation *simulation, Error *error);

/* Gives the fields that the session's PRESOLVE lines name their steady Stokes or conduction state.
 */
bool steady_presolve(Simulation *simulation, Error *error);

#endif
