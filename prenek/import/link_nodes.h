/* Finding the nodes that a periodic link fails to list, as Gmsh's do for extruded surfaces. */
#ifndef LOBATTO_PRENEK_IMPORT_LINK_NODES_H
#define LOBATTO_PRENEK_IMPORT_LINK_NODES_H

#include "prenek/import/soup.h"

/* Pairs the nodes of the boundary pieces on a link's two entities, where the link has fewer pairs
 * than that, and its turn with some shift takes the one set to the other within `tolerance`. */
void link_nodes_complete(Soup *soup, double tolerance);

#endif
