/* A temperature in kelvin that was given no initial value, and so starts from absolute zero. */
#ifndef LOBATTO_VERDICT_COLD_START_H
#define LOBATTO_VERDICT_COLD_START_H

#include "solve/simulation.h"

/* Adds a sentence if that still shows in the result. Collective. */
void cold_start_warn(const Simulation *simulation, StringList *warnings);

#endif
