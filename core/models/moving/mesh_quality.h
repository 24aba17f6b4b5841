/* How far a moving mesh has been distorted. */
#ifndef LOBATTO_MODELS_MOVING_MESH_QUALITY_H
#define LOBATTO_MODELS_MOVING_MESH_QUALITY_H

#include "sem/space.h"

/* An element's quality is 1 if it is a square or cube, and 0 when it is inverted. */
Vec mesh_quality(const Space *space, int batch);

typedef struct {
    double fraction; /* of its first quality */
    int element;
    double position[3]; /* of its minimum Jacobian */
} WorstElement;

/* From the qualities, [batch]. The same on every rank, with the position only if the fraction is
 * below `of_interest`. Collective. */
WorstElement mesh_worst_element(const Space *space, const Vec *quality, const Vec *first_quality,
                                double of_interest);

#endif
