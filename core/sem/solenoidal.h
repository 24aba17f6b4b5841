/* A velocity with no divergence at any point, from one that has none in the pressure space.
 *
 * D u = 0 (staggered.h) leaves the two highest Legendre modes of div U free, and at a high Peclet
 * number even a small remainder makes or destroys heat. A mode L_k along r_d is cancelled by taking
 *
 *     the integral of L_k = (L_(k+1) - L_(k-1)) / (2 k + 1)
 *
 * from U_d. That vanishes on both faces, so the normal flux stays continuous, and the order of
 * accuracy stays too. It is a reconstruction in the sense of Linke, Comput. Methods Appl. Mech.
 * Engrg. 268 (2014), made element by element. */
#ifndef LOBATTO_SEM_SOLENOIDAL_H
#define LOBATTO_SEM_SOLENOIDAL_H

#include "sem/space.h"

typedef struct Solenoidal Solenoidal;

/* For the points of a Gauss rule. Borrows the space. */
Solenoidal *solenoidal_create(const Space *space, const Rule *grid);
void solenoidal_destroy(Solenoidal *solenoidal);

/* Returns the contravariant fluxes of c as [direction][grid point], without any radius. They last
 * until the next call. c[axis][point] is u itself, or u less the velocity of the mesh; only the
 * divergence of u is taken out. */
const Vec *solenoidal_fluxes(const Solenoidal *solenoidal, int batch, Vec *const *c, Vec *const *u);

/* After that, adds the grad-div term of u, as grad_div_add. */
void solenoidal_add_grad_div(Solenoidal *solenoidal, int batch, Vec *const *u, double step,
                             double frequency, Vec *const *out);

#endif
