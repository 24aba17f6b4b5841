/* What a checkpoint holds for the scalars of nonlinear_step.h. */
#ifndef LOBATTO_PHYSICS_NONLINEAR_KEEP_H
#define LOBATTO_PHYSICS_NONLINEAR_KEEP_H

#include "base/checkpoint.h"
#include "physics/simulation.h"

/* When reading, comes after the fields and their capacities are in place. Collective. */
void nonlinear_keep(Simulation *simulation, Checkpoint *checkpoint);

#endif
