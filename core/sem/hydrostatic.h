/* The part of a force's hydrostatic pressure that the pressure space cannot hold.
 *
 * A force f = grad phi should move nothing. But P_(N-2) lacks the two highest modes of phi, and
 * what it cannot balance drives a false flow, which only viscosity resists. Those modes, phi',
 * follow within each element from the covariant components f . dx/dr_d = dphi/dr_d, and their force
 *
 *     the integral of phi' div v
 *
 * is added to f. The gradient of any phi in P_N is then balanced exactly, on elements of any shape,
 * and so is any force that varies only along its own direction, on boxes. For other forces the term
 * is as small as the pressure's own error.
 *
 * That amounts to testing f with R v in place of v, where R takes the top modes out of the
 * divergence, much as in solenoidal.h. A force that depends on the velocity must be taken at R u:
 * only then does a Coriolis force do no work, and a drag take energy from every mode. */
#ifndef LOBATTO_SEM_HYDROSTATIC_H
#define LOBATTO_SEM_HYDROSTATIC_H

#include "sem/space.h"

typedef struct Hydrostatic Hydrostatic;

/* Borrows the space. */
Hydrostatic *hydrostatic_create(const Space *space);
void hydrostatic_destroy(Hydrostatic *hydrostatic);

/* Returns zeroed room, [axis][point], in which to sum a batch's local force, times the mass. */
Vec *const *hydrostatic_begin(const Hydrostatic *hydrostatic);

/* Adds that force and the force of its phi' to out[axis][point]. */
void hydrostatic_add(const Hydrostatic *hydrostatic, int batch, Vec *const *out);

/* The same for a force that does not depend on the solution. It leaves phi' out in the elements
 * where the force's curl is far larger. The flow that it truly drives there hides the false one,
 * and inertia or viscosity may balance its top modes, where the pressure is not to. */
void hydrostatic_add_known(const Hydrostatic *hydrostatic, int batch, Vec *const *out);

/* Replaces u[axis][point] of a batch by R u. */
void hydrostatic_reconstruct(const Hydrostatic *hydrostatic, int batch, Vec *const *u);

#endif
