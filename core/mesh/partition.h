/* Sharing the elements among ranks. */
#ifndef LOBATTO_MESH_PARTITION_H
#define LOBATTO_MESH_PARTITION_H

#include "base/error.h"
#include "mesh/topology.h"

/* Returns the rank of each element, [element]: equal sums of the `costs`, with few faces between
 * them, the same on every call. The costs are small and positive, [element], or NULL if all alike.
 * A rank gets nothing only if there are more ranks than elements. */
int *partition_elements(const Topology *topology, const int *costs, int rank_count, Error *error);

#endif
