/* How fast a velocity crosses the grid: the Courant number of a step is this rate times the step.
 */
#ifndef LOBATTO_PHYSICS_COURANT_H
#define LOBATTO_PHYSICS_COURANT_H

#include "sem/space.h"

typedef struct Courant Courant;

Courant *courant_create(const Space *space);
void courant_destroy(Courant *courant);

/* Follows a change in a batch's geometry. */
void courant_refresh(Courant *courant, int batch);

/* Sets rates[point] on one batch, from u[component][point]. */
void courant_rates(const Courant *courant, int batch, Vec *const *u, Vec *rates);

/* The largest of those. */
double courant_batch_rate(const Courant *courant, int batch, Vec *const *u);

/* The largest rate of whole fields. Collective. */
double courant_rate(const Courant *courant, Vec *const *u);

#endif
