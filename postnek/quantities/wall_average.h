/* The wall shear stress averaged over the dumps of a span of time, by the trapezoidal rule. */
#ifndef LOBATTO_POSTNEK_QUANTITIES_WALL_AVERAGE_H
#define LOBATTO_POSTNEK_QUANTITIES_WALL_AVERAGE_H

#include "postnek/quantities/quantity.h"

/* The names of the parts: the means of the components, and that of the magnitude. */
#define WALL_AVERAGE_NAMES "meanshearx meansheary meanshearz tawss"

/* Makes a component of the stress in one of the dumps. NULL on failure. */
typedef Quantity *WallStress(Dataset *dump, int axis, Error *error);

/* One part, as a new array [element][face][face node]; NaN on faces inside the mesh. */
double *wall_average_copy(Dataset *dataset, WallStress *stress, int part, Error *error);

#endif
