/* What a checkpoint holds for the scalars of nonlinear_step.h. */
#ifndef LOBATTO_SOLVE_SAVED_ENTHALPY_H
#define LOBATTO_SOLVE_SAVED_ENTHALPY_H

#include "base/checkpoint.h"
#include "solve/simulation.h"

/* When reading, comes after the fields and their capacities are in place. Collective. */
void nonlinear_checkpoint(Simulation *simulation, Checkpoint *checkpoint);

#endif
