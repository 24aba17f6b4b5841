/* Rates that the equations have whatever the solution has done so far. An instability that grows
 * from round-off shows in no estimate of the error until the harm is done. All are collective. */
#ifndef LOBATTO_SOLVE_TIME_SCALES_H
#define LOBATTO_SOLVE_TIME_SCALES_H

#include "solve/simulation.h"

/* The fastest rate of the explicit terms other than convection: the buoyancy frequency, that of
 * Coriolis and centrifugal forces, a drag, the growth of a reaction. */
double time_scales_explicit(Simulation *simulation);

/* Whether a source or force of the field depends on the solution. */
bool time_scales_reacts(const Transport *transport);

#endif
