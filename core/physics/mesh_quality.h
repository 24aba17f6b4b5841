/* How far a moving mesh has been distorted. */
#ifndef LOBATTO_PHYSICS_MESH_QUALITY_H
#define LOBATTO_PHYSICS_MESH_QUALITY_H

#include "sem/space.h"

/* An element's quality is 1 if it is a square or cube, and 0 when it folds. Sets quality[slot]. */
void mesh_quality(const Space *space, double *quality);

typedef struct {
    double fraction; /* of its first quality */
    int element;
    double position[3]; /* of its least Jacobian */
} WorstElement;

/* The same on every rank, with the position only if the fraction is below `of_interest`.
 * Collective. */
WorstElement mesh_worst_element(const Space *space, const double *first_quality,
                                double of_interest);

#endif
