/* The least amount of a scalar that means anything. */
#ifndef LOBATTO_PHYSICS_TRACE_H
#define LOBATTO_PHYSICS_TRACE_H

#include "physics/simulation.h"

/* So little of a field may come from the errors of those that feed it, as when two reactants have
 * yet to meet. Collective. */
double trace_fed(const Simulation *simulation, const Transport *transport);

#endif
