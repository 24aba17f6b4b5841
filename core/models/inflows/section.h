/* The cross-section at an inflow, held whole on every rank, and the parallel flows through it.
 * Such a flow, with a unit flow rate and the angular frequency w, is a multiple of the solution of
 *
 *     (i w / nu - lap) u = 1,     u = 0 at the walls,
 *
 * with the Laplacian taken within the surface. At w = 0 that is developed flow, and in a circle it
 * is Womersley's (J. Physiol. 127, 1955). The rest of the rim, such as a symmetry plane, is free.
 */
#ifndef LOBATTO_MODELS_INFLOWS_SECTION_H
#define LOBATTO_MODELS_INFLOWS_SECTION_H

#include <complex.h>

#include "sem/patch.h"

typedef struct Section Section;

/* From this rank's faces, and `walls`, a field that is positive where the speed must be 0.
 * Collective. */
Section *section_create(const Space *space, const Patch *patch, const Vec *walls);
void section_destroy(Section *section);

/* direction[3]: the inward normal at a node of the patch, the same in all faces that share it. */
void section_direction(const Section *section, int node, double *direction);

/* speeds[node of the patch] for `frequency` = w / nu; the flat profile if that is infinite. Fails
 * if no fluid can pass. */
bool section_profile(const Section *section, double frequency, double complex *speeds,
                     Error *error);

#endif
