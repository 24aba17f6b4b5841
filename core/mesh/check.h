/* Faults of shape that connectivity does not reveal. */
#ifndef LOBATTO_MESH_CHECK_H
#define LOBATTO_MESH_CHECK_H

#include "base/error.h"
#include "mesh/shape.h"
#include "mesh/topology.h"

/* Looks among elements[count] (all of them, if `elements` is NULL) for one that is left-handed, or
 * flat or inverted at a corner, for one that overlaps a neighbour, and then for a shared side to
 * which the two elements give different shapes. The verdict holds for any NORDER; inversions inside
 * a curved element are not looked for.
 *
 * Not collective: ranks check their own elements and then agree. The message lists the first few
 * faults and counts them all over the whole mesh, so it does not depend on who found one. */
bool mesh_check(const Mesh *mesh, const Topology *topology, const Shapes *shapes, int count,
                const int *elements, Error *error);

#endif
