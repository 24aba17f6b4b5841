/* Derivatives at the nodes of one batch, from each element's own polynomial. They jump between
 * elements. */
#ifndef LOBATTO_SEM_DERIVATIVES_H
#define LOBATTO_SEM_DERIVATIVES_H

#include "sem/space.h"

/* From u[count][point], sets out[count][axis][point]. Uses the space's mapping. */
void nodal_gradients(const Space *space, int batch, int count, Vec *const *u, Vec *out);

/* In an axisymmetric domain z is the azimuth. */
enum { STRAIN_XX, STRAIN_YY, STRAIN_ZZ, STRAIN_XY, STRAIN_YZ, STRAIN_XZ, STRAINS };

/* From u[3][point], sets the rate of strain (grad u + grad u') / 2 as out[STRAINS][point]. In 2-D
 * u[2] is the swirl, or NULL. `scratch` is [9][point]. */
void nodal_strain(const Space *space, int batch, Vec *const *u, Vec *out, Vec *scratch);

#endif
