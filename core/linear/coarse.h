/* The bottom of the multigrid cycle: the solution within the coarse space, exact unless that is
 * large. LOBATTO_AMG_FROM in the environment replaces the number of unknowns that counts as large.
 */
#ifndef LOBATTO_LINEAR_COARSE_H
#define LOBATTO_LINEAR_COARSE_H

#include "linear/coarse_space.h"
#include "sem/helmholtz.h"

typedef struct Coarse Coarse;

/* The operator's order must exceed the space's degree. Borrows only the operator's Space.
 * Collective. */
Coarse *coarse_create(const Helmholtz *helmholtz, const CoarseSpace *coarse_space, Error *error);
void coarse_destroy(Coarse *coarse);

/* z += scale P inv(P' H P) P' r, for an assembled r and a continuous z. Collective. */
void coarse_correct(Coarse *coarse, const VecF *r, VecF *z);

#endif
