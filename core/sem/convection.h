/* The convection term in weak form: the integral of v (c . grad f) for each test function v.
 * In an axisymmetric domain it is over the plane, without the radius. */
#ifndef LOBATTO_SEM_CONVECTION_H
#define LOBATTO_SEM_CONVECTION_H

#include "sem/space.h"

typedef struct Convection Convection;

/* For `field_count` fields, of which the first dim are the components of c. They are convected
 * themselves if `self_convected`; the others always are. */
Convection *convection_create(const Space *space, int field_count, bool self_convected,
                              bool dealias);
void convection_destroy(Convection *convection);

/* fields and out are [field][point] of one batch; out is local, and set for convected fields. */
void convection_batch(Convection *convection, int batch, Vec *const *fields, Vec *const *out);

#endif
