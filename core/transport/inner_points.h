/* For each node of a patch, a point inside its element, straight in along the normal and as deep as
 * the element allows. A developed flow is the same there as at the node. */
#ifndef LOBATTO_TRANSPORT_INNER_POINTS_H
#define LOBATTO_TRANSPORT_INNER_POINTS_H

#include "transport/statement.h"

typedef struct InnerPoints InnerPoints;

/* Borrows both. On a moving mesh the points move with their elements. */
InnerPoints *inner_points_create(const Space *space, const Patch *patch);
void inner_points_destroy(InnerPoints *points);

double inner_points_value(const InnerPoints *points, const State *state, int variable, int node);

#endif
