/* Tells when a march has come within TOLSTEADY of a steady state. All calls are collective. */
#ifndef LOBATTO_SOLVE_SETTLING_H
#define LOBATTO_SOLVE_SETTLING_H

#include "base/checkpoint.h"
#include "solve/simulation.h"

typedef struct Settling Settling;

Settling *settling_create(const Simulation *simulation);
void settling_destroy(Settling *settling);

/* Both set simulation->became_steady. The second comes after each step. */
void settling_checkpoint(Settling *settling, Simulation *simulation, Checkpoint *checkpoint);
void settling_follow(Settling *settling, Simulation *simulation);

#endif
