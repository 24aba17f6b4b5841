/* Making cells of a soup's pieces. */
#ifndef LOBATTO_PRENEK_IMPORT_SOUP_CELLS_H
#define LOBATTO_PRENEK_IMPORT_SOUP_CELLS_H

#include "prenek/import/lineage.h"
#include "prenek/import/soup.h"

/* Adds the pieces of the highest dimension to `cells`, with 1 plus their label as their group.
 * Notes what it had to change. */
bool soup_to_cells(const Soup *soup, Cells *cells, Lineage *lineage, Error *error);

#endif
