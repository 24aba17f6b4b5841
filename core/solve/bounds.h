/* The physical bounds of each temperature and scalar, simulation->bounds[field]: the values that
 * the exact solution cannot have passed in the run so far. A side with no bound is infinite, as
 * both are for the velocity and the swirl. All calls are collective. */
#ifndef LOBATTO_SOLVE_BOUNDS_H
#define LOBATTO_SOLVE_BOUNDS_H

#include "base/checkpoint.h"
#include "solve/simulation.h"

/* Finds them anew from the present conditions and sources, and in an unsteady run from the present
 * fields too. */
void bounds_start(Simulation *simulation);

/* Widens them by the conditions and sources at the end of a step. */
void bounds_update(Simulation *simulation);

/* Widens those of a checkpoint by the constant conditions and sources, which may be new. */
void bounds_resume(Simulation *simulation);

/* When reading, comes after the conditions have been evaluated. */
void bounds_checkpoint(Simulation *simulation, Checkpoint *checkpoint);

/* True for a temperature or a scalar. */
static inline bool bounds_apply_to(const Transport *transport)
{
    return role_is_scalar(&transport->role);
}

#endif
