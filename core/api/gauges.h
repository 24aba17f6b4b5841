/* Readings of a simulation on demand: values at points, integrals, and the columns of a history.
 * All calls but the first two are collective. */
#ifndef LOBATTO_API_GAUGES_H
#define LOBATTO_API_GAUGES_H

#include "api/nodal.h"
#include "results/history.h"

typedef struct Gauges Gauges;

/* Borrows `nodal`. It keeps what it has found out about the mesh and its boundaries. */
Gauges *gauges_create(const Nodal *nodal);
void gauges_destroy(Gauges *gauges);

/* As lobatto_probe, lobatto_integrate and lobatto_measure. */
void gauges_probe(Gauges *gauges, size_t count, const double *points, double *values);
bool gauges_integrate(const Gauges *gauges, const char *formula, const char *boundary,
                      double *value, Error *error);
bool gauges_measure(Gauges *gauges, History *history, const char *column, double *value,
                    Error *error);

#endif
