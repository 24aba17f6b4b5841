/* Sharing the elements among ranks. */
#ifndef LOBATTO_MESH_PARTITION_H
#define LOBATTO_MESH_PARTITION_H

#include "base/error.h"
#include "mesh/topology.h"

/* Returns the rank of each element, [element]: equal shares with few faces between them, the same
 * on every call. A rank gets nothing only if there are more ranks than elements. */
int *partition_elements(const Topology *topology, int rank_count, Error *error);

#endif
