/* The term that turns the stress form into linear elasticity: the integral of lambda div u div v.
 */
#ifndef LOBATTO_SEM_DILATATION_H
#define LOBATTO_SEM_DILATATION_H

#include "sem/space.h"

typedef struct Dilatation Dilatation;

/* Borrows the field lambda. */
Dilatation *dilatation_create(const Space *space, const Vec *lambda);
void dilatation_destroy(Dilatation *dilatation);

/* Adds it to out; u and out are [component][point] of one batch; u is continuous, and out local. */
void dilatation_add(const Dilatation *dilatation, int batch, Vec *const *u, Vec *const *out);

#endif
