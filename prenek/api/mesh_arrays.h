/* A mesh and its names, as the library's callers see them. */
#ifndef LOBATTO_PRENEK_API_MESH_ARRAYS_H
#define LOBATTO_PRENEK_API_MESH_ARRAYS_H

#include "api/lobatto.h"
#include "base/string_list.h"
#include "mesh/topology.h"
#include "session/session.h"

/* Starts zeroed. */
typedef struct {
    LobattoMesh view; /* of the rest */
    int64_t *numbers;
    int *groups, *region_groups, *faces;
    StringList regions, boundaries;
} MeshArrays;

/* `topology` has no periodic links. `session` gives the groups and names, or is NULL. Borrows
 * positions[element][axis][order^dim]. */
void mesh_arrays_fill(MeshArrays *arrays, const Topology *topology, const Session *session,
                      int order, const double *positions);
void mesh_arrays_clear(MeshArrays *arrays);

#endif
