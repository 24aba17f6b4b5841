/* What a step has to do besides, when the mesh moves. All calls are collective. */
#ifndef LOBATTO_MODELS_MOVING_ALE_H
#define LOBATTO_MODELS_MOVING_ALE_H

#include "solve/simulation.h"

/* Before the start: moves the mesh by displacement[axis], which is continuous. */
bool moving_displace(Simulation *simulation, Vec *const *displacement, Error *error);

/* Forms every field's explicit terms where the mesh is, and then takes it to the end of the step.
 * If that tangles it, it is put back. */
bool moving_advance(Simulation *simulation, const BdfExt *scheme, const State *now, Error *error);

/* When the velocity's right side is complete. */
void moving_adjust_forces(Simulation *simulation);

/* After the fields have been accepted; `scheme` is NULL at the start. */
bool moving_find_velocity(Simulation *simulation, const BdfExt *scheme, Error *error);

void moving_undo_stage(Simulation *simulation);

/* The Courant number of a unit step, relative to the mesh. */
double moving_cfl_rate(Simulation *simulation);

/* Shortens a step to what waves on the surfaces allow. */
double moving_limit_step(Simulation *simulation, double step);

#endif
