/* The wall shear stress averaged over the dumps of a span of time, by the trapezoidal rule. */
#ifndef LOBATTO_POSTNEK_QUANTITIES_WALL_AVERAGE_H
#define LOBATTO_POSTNEK_QUANTITIES_WALL_AVERAGE_H

#include "postnek/data/dataset.h"

/* The names of the parts: the means of the components, and that of the magnitude. */
#define WALL_AVERAGE_NAMES "meanshearx meansheary meanshearz tawss"

/* One part, as a new array [element][face][face node]; NaN on faces inside the mesh. */
double *wall_average_copy(Dataset *dataset, int part, Error *error);

/* Spreads such an array from a face over its element's values[node]. */
void wall_average_fill(const Snapshot *snapshot, const double *average, FaceRef face,
                       double *values);

#endif
