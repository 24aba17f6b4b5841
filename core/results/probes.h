/* The solution at chosen points, by spectral interpolation. */
#ifndef LOBATTO_RESULTS_PROBES_H
#define LOBATTO_RESULTS_PROBES_H

#include "solve/simulation.h"

typedef struct Probes Probes;

/* For the history points and named probes, or else for the list in NAME.his. Collective. */
Probes *probes_create(const Simulation *simulation, bool listed, Error *error);
void probes_destroy(Probes *probes);

/* A column is one quantity at one point; its name is like "wake.ux". */
int probes_column_count(const Probes *probes);
const char *probes_column_name(const Probes *probes, int column);

/* Fills values[column], with NaN for a probe that a moving mesh has left. Collective. */
void probes_read(Probes *probes, double *values);

#endif
