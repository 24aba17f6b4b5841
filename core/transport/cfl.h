/* How fast a velocity crosses the grid: the CFL number of a step is this rate times the step.
 */
#ifndef LOBATTO_TRANSPORT_CFL_H
#define LOBATTO_TRANSPORT_CFL_H

#include "sem/space.h"

typedef struct Cfl Cfl;

Cfl *cfl_create(const Space *space);
void cfl_destroy(Cfl *cfl);

/* Follows a change in a batch's geometry. */
void cfl_refresh(Cfl *cfl, int batch);

/* Sets rates[point] on one batch, from u[component][point]. */
void cfl_rates_at_nodes(const Cfl *cfl, int batch, Vec *const *u, Vec *rates);

/* The largest of those. */
double cfl_rate_of_batch(const Cfl *cfl, int batch, Vec *const *u);

/* The largest rate of whole fields. Collective. */
double cfl_rate_of_field(const Cfl *cfl, Vec *const *u);

#endif
