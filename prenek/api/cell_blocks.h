/* A mesh from the caller's arrays of points and cells. */
#ifndef LOBATTO_PRENEK_API_CELL_BLOCKS_H
#define LOBATTO_PRENEK_API_CELL_BLOCKS_H

#include "api/lobatto.h"
#include "prenek/import/soup.h"

/* Checks points[point_count][3] and blocks[block_count], and puts them in an empty soup. */
bool cell_blocks_read(Soup *soup, size_t point_count, const double *points, int block_count,
                      const LobattoCells *blocks, Error *error);

#endif
