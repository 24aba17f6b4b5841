/* Notices fluid that comes back in at an outflow, which can make a run diverge. */
#ifndef LOBATTO_RESULTS_BACKFLOW_H
#define LOBATTO_RESULTS_BACKFLOW_H

#include "physics/simulation.h"

/* Looks every few steps. True if it has added a warning to the simulation's notes. Collective. */
bool backflow_warn(Simulation *simulation);

#endif
