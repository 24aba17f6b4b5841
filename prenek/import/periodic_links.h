/* Making faces periodic as the links of a file ask. */
#ifndef LOBATTO_PRENEK_IMPORT_PERIODIC_LINKS_H
#define LOBATTO_PRENEK_IMPORT_PERIODIC_LINKS_H

#include "prenek/import/lineage.h"
#include "prenek/import/soup.h"

/* Warns of each link that it cannot use in full. */
void periodic_links_apply(Soup *soup, Cells *cells, Links *links, const Lineage *lineage);

#endif
