/* The least amount of a scalar that means anything. */
#ifndef LOBATTO_SOLVE_TRACE_H
#define LOBATTO_SOLVE_TRACE_H

#include "solve/simulation.h"

/* So little of a field may come from the errors of those that feed it, as when two reactants have
 * yet to meet. Collective. */
double trace_fed(const Simulation *simulation, const Transport *transport);

#endif
