/* Left-handed elements, and turning them over by exchanging r and s. Corner 1 stays, and the order
 * of the corners round the element is reversed. */
#ifndef LOBATTO_MESH_HANDEDNESS_H
#define LOBATTO_MESH_HANDEDNESS_H

#include "mesh/topology.h"

/* By the corners alone. False where those are too nearly flat to tell, as for half a ring. */
bool element_is_left_handed(const Element *element, int dim);

/* A neighbour that lies on the same side of the face between them as the element does, or -1. */
int mesh_overlapped_neighbour(const Mesh *mesh, const Topology *topology, int element);

/* Turns over the left-handed elements with their curves, and returns turned[element], which the
 * caller frees. The periodic pairs must be made afterwards. Returns NULL and changes nothing if
 * there is none, or if one is left-handed because the mesh is tangled: inverted over a neighbour.
 */
bool *mesh_turn_over(Mesh *mesh);

/* The number that a face has afterwards. */
static inline int turned_face(int face)
{
    return face < 4 ? face ^ 2 : face;
}

#endif
