/* Says where and why a step failed. */
#ifndef LOBATTO_SOLVE_DIAGNOSIS_H
#define LOBATTO_SOLVE_DIAGNOSIS_H

#include "solve/simulation.h"

/* Adds the step, the place, the CFL number and a remedy to a failure. Returns false.
 * Collective. */
bool diagnose(const Simulation *simulation, double step, Error *error);

/* After a step that stands: fails, with such a message, if a field has blown up. Collective. */
bool diagnose_growth(Simulation *simulation, Error *error);

#endif
