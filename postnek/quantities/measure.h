/* Numbers from a quantity: its value at a point, its extremes and its integral. */
#ifndef LOBATTO_POSTNEK_QUANTITIES_MEASURE_H
#define LOBATTO_POSTNEK_QUANTITIES_MEASURE_H

#include "postnek/quantities/quantity.h"

typedef struct {
    double minimum, maximum;
    double integral, size; /* the size is a length, an area or a volume */
} Summary;

/* Passes over a value that is not finite. */
void summary_add(Summary *summary, double value, double weight);

/* Adds an element, or one of its faces. About an axis, integrals go all the way round. */
void summary_add_nodes(const Dataset *dataset, Quantity *quantity, FaceRef place, Summary *summary);

/* A quantity that exists only on faces needs the point to be near a side of the mesh, and is NaN
 * elsewhere. */
double measure_at(Dataset *dataset, Quantity *quantity, Location location);

#endif
