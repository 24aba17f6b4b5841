/* What statements see of a simulation's fields, at the moments of a stage. All calls are
 * collective. */
#ifndef LOBATTO_SOLVE_STAGE_STATE_H
#define LOBATTO_SOLVE_STAGE_STATE_H

#include "solve/simulation.h"

/* The levels summed with weights[LEVELS]. The strain invariants are those of the `moment`, which
 * this computes. */
State stage_state(Simulation *simulation, double time, const double *weights, int moment);

/* Level 0 alone, at the simulation's time. */
State stage_present(Simulation *simulation, int moment);

/* Extrapolated to the end of a stage. */
State stage_ahead(Simulation *simulation, const BdfExt *scheme);

/* At that end, with each field's NEXT level. A velocity that is given, or the mesh's, is
 * extrapolated. */
State stage_end(Simulation *simulation, const BdfExt *scheme);

/* Evaluates a field's initial conditions into its level 0: all, or only those that use TIME. */
bool stage_evaluate_initial(Simulation *simulation, int field, double time, bool all, Error *error);

#endif
