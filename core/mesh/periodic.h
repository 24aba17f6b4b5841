/* Linking the faces of periodic pairs: a step of topology_create. */
#ifndef LOBATTO_MESH_PERIODIC_H
#define LOBATTO_MESH_PERIODIC_H

#include "base/error.h"
#include "mesh/topology.h"

/* Adds a link each way for every pair, once it has checked that one face goes to the other by a
 * translation, or by a turn about an axis that all pairs share, with any shift along it. `topology`
 * has its vertices and its other links, with periodic images still distinct. */
bool periodic_link(const Mesh *mesh, Topology *topology, Error *error);

#endif
