/* NAME.his: the solution at chosen points, and its integrals over surfaces, step by step. */
#ifndef LOBATTO_RESULTS_HISTORY_H
#define LOBATTO_RESULTS_HISTORY_H

#include "physics/simulation.h"

typedef struct History History;

/* Finds the points, and touches no file. All calls are collective. */
History *history_create(Simulation *simulation, Error *error);
void history_destroy(History *history);

/* Adds the present state. The first call replaces the file. */
bool history_record(History *history, Error *error);

#endif
