/* One implicit solve of every field: a step, or a stage of the first. All calls are collective. */
#ifndef LOBATTO_SOLVE_STAGE_H
#define LOBATTO_SOLVE_STAGE_H

#include "solve/stage_state.h"

/* Brings the models' properties, and the coefficients that change, to a state. */
bool stage_update_coefficients(Simulation *simulation, const State *ahead, PropertyUpdate update,
                               Error *error);

/* From the state at time `from`, forms each field's guess and local right-hand side, as its NEXT
 * level. */
bool stage_prepare(Simulation *simulation, const BdfExt *scheme, double from, Error *error);

/* Prepares, solves and accepts. */
bool stage_advance(Simulation *simulation, const BdfExt *scheme, double from, Error *error);

/* Has a model that supplies the convecting velocity set its level 0. False if there is none. */
bool stage_supply_velocity(const Simulation *simulation);

/* Tells the models that the fields have been accepted; `scheme` is NULL at the start. */
bool stage_conclude(const Simulation *simulation, const BdfExt *scheme, Error *error);

#endif
