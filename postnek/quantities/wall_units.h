/* The scales of the flow next to a wall. */
#ifndef LOBATTO_POSTNEK_QUANTITIES_WALL_UNITS_H
#define LOBATTO_POSTNEK_QUANTITIES_WALL_UNITS_H

#include "postnek/data/dataset.h"

typedef struct {
    double stress, velocity, length; /* tau_w, sqrt(tau_w / rho), and nu over that */
    bool along_flow; /* the stress is the mean of the component along the flow, not of its size */
} WallUnits;

/* Over faces[count], at the dump; or, if `over_time`, over the dataset's span. */
bool wall_units_find(Dataset *dataset, const FaceRef *faces, int count, bool over_time,
                     WallUnits *units, Error *error);

#endif
