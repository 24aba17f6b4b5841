/* One implicit solve of every field: a step, or a stage of one. All calls are collective. */
#ifndef LOBATTO_SOLVE_STAGE_H
#define LOBATTO_SOLVE_STAGE_H

#include "solve/simulation.h"

/* What statements see of the levels blended with `weights`. Its strain invariants are those of the
 * `moment`, which this computes. */
State stage_state(Simulation *simulation, double time, const double *weights, int moment);

/* The same for level 0 alone, at the simulation's time. */
State stage_present(Simulation *simulation, int moment);

/* Brings the coefficients that change to the states given. A turbulent viscosity moves only by
 * `fraction` of the way. */
bool stage_update_coefficients(Simulation *simulation, const State *ahead, double fraction,
                               Error *error);

/* From the state at time `from`, forms each field's guess and local right side, as its NEXT level.
 */
bool stage_prepare(Simulation *simulation, const BdfExt *scheme, double from, Error *error);

/* Prepares, solves and accepts. */
bool stage_advance(Simulation *simulation, const BdfExt *scheme, double from, Error *error);

/* Evaluates a field's initial conditions into its level 0: all, or only those that use TIME. */
bool stage_evaluate_initial(Simulation *simulation, int field, double time, bool all, Error *error);

void stage_record(Simulation *simulation, Work work, double seconds, int iterations);

/* That of buoyancy, rotation and the other explicit forces; 0 in a steady solve. */
double stage_frequency(const Simulation *simulation);

#endif
