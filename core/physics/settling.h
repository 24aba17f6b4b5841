/* Tells when a march has come within TOLSTEADY of a steady state. All calls are collective. */
#ifndef LOBATTO_PHYSICS_SETTLING_H
#define LOBATTO_PHYSICS_SETTLING_H

#include "base/checkpoint.h"
#include "physics/simulation.h"

typedef struct Settling Settling;

Settling *settling_create(const Simulation *simulation);
void settling_destroy(Settling *settling);

/* Both set simulation->became_steady. The second comes after each step. */
void settling_keep(Settling *settling, Simulation *simulation, Checkpoint *checkpoint);
void settling_follow(Settling *settling, Simulation *simulation);

#endif
