/* The edges along which a 3-D mesh's boundary bends sharply, and so makes the domain's outline. */
#ifndef LOBATTO_POSTNEK_SCENES_SHARP_EDGES_H
#define LOBATTO_POSTNEK_SCENES_SHARP_EDGES_H

#include <stdint.h>

#include "postnek/data/dataset.h"

/* [element]: a bit for each of its edges, set if that is sharp. Needs the dataset's sides. The
 * caller frees it. */
uint16_t *sharp_edges_find(const Dataset *dataset);

/* The edge where two faces of an element meet. */
int edge_of_faces(int face, int other);

#endif
