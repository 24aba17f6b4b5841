/* Results as an I-DEAS universal file. */
#ifndef LOBATTO_POSTNEK_DATA_UNIVERSAL_FILE_H
#define LOBATTO_POSTNEK_DATA_UNIVERSAL_FILE_H

#include "mesh/topology.h"
#include "results/vtk.h"

/* Writes the grid's linear cells, whose nodes the topology joins, and its arrays. Replaces `path`
 * atomically. */
bool universal_write_grid(const char *path, const VtkGrid *grid, const Topology *topology,
                          Error *error);

#endif
