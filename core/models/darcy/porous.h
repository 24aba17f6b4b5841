/* Flow through pores. Darcy's law makes the flux -K grad p, where the pore pressure p is a scalar
 * like any other and K its conductivity. Brinkman's drag is a loss in the velocity's equation. */
#ifndef LOBATTO_MODELS_DARCY_POROUS_H
#define LOBATTO_MODELS_DARCY_POROUS_H

#include "solve/simulation.h"

/* Sets the given velocity from the present pore pressure. It may jump between elements. */
void porous_find_flux(const Simulation *simulation);

/* Refuses a steady pore pressure that could not be found before the other fields. */
bool porous_check(const Simulation *simulation, Error *error);

/* Finds pore_speedup and drag_time, and notes a fixed step that is too long. Collective. */
void porous_find_limits(Simulation *simulation);

#endif
