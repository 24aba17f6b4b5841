/* Which corners are the same point, though files give their coordinates to few digits. */
#ifndef LOBATTO_MESH_VERTICES_H
#define LOBATTO_MESH_VERTICES_H

#include "base/error.h"
#include "mesh/mesh.h"
#include "mesh/vector.h"

/* Returns the vertex number of each corner, [element][2^dim], with no regard to periodicity.
 * Refuses coordinates that are not finite, and elements with two corners at one point. */
int *vertices_find(const Mesh *mesh, int *vertex_count, Error *error);

/* True if moving a corner by `shift` takes it well short of halfway to each other corner of its
 * element. This measures thin elements by their thickness across and by their length along. */
bool vertices_shift_is_small(const Mesh *mesh, int element, int corner, Vector shift);

#endif
