/* What a checkpoint holds of a simulation. */
#ifndef LOBATTO_SOLVE_SAVED_STATE_H
#define LOBATTO_SOLVE_SAVED_STATE_H

#include "base/checkpoint.h"
#include "solve/simulation.h"

/* Writes the state between two steps, or reads it. Reading takes the place of
 * simulation_initialise and simulation_start. It fails if the session cannot take the state;
 * the file's own faults are left for checkpoint_close, and come first. Collective. */
bool simulation_checkpoint(Simulation *simulation, Checkpoint *checkpoint, Error *error);

/* The same through simulation->snapshot, to take a step again. Collective. */
void simulation_remember(Simulation *simulation);
bool simulation_recall(Simulation *simulation, Error *error);

#endif
