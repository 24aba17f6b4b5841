/* Carries values from some faces, edges and vertices smoothly into the elements that touch them. */
#ifndef LOBATTO_SEM_BLENDING_H
#define LOBATTO_SEM_BLENDING_H

#include "sem/mask.h"

/* values[point] is one batch of a field. Keeps it at the mask's nodes, and replaces the rest by
 * their blend, which fades to zero across one element. Values that are continuous on the mask give
 * a continuous field. `scratch` has as many entries. */
void blend_inward(const Space *space, const Mask *from, int batch, Vec *values, Vec *scratch);

#endif
