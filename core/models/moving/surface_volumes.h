/* The bodies of fluid that free surfaces and fluid layers bound, and the upkeep of their volumes.
 * All calls but the last are collective. */
#ifndef LOBATTO_MODELS_MOVING_SURFACE_VOLUMES_H
#define LOBATTO_MODELS_MOVING_SURFACE_VOLUMES_H

#include "base/checkpoint.h"
#include "transport/transport.h"

typedef struct {
    const Transport *velocity; /* borrowed */
    int count;
    int *body; /* [mesh element], or -1 in a solid */

    /* The rest are [body]; volumes are per radian if axisymmetric. */
    bool started;
    double *due, *earlier_due; /* the volume that the flows have left, now and a stage ago */
    double *gains[LEVELS];     /* the net inflow through its other boundaries, in the last stages */
    double *swelling;          /* a surface's extra speed is the difference of this across it */
} Volumes;

/* NULL if the fluid has no such surface. */
Volumes *volumes_create(const Transport *velocity);
void volumes_destroy(Volumes *volumes);

/* Before the mesh moves with the velocity w[axis]: takes what is due to the end of the stage. */
void volumes_advance(Volumes *volumes, const BdfExt *scheme, Vec *const *w);
void volumes_undo_stage(Volumes *volumes);
void volumes_drop_middle_stage(Volumes *volumes);

/* The nodes are about to move by shift[axis]. Finds the speeds that, in this time, make up what the
 * volumes would then lack. */
void volumes_find_swelling(Volumes *volumes, Vec *const *shift, double time);

void volumes_checkpoint(Volumes *volumes, Checkpoint *checkpoint);

/* That speed, outward, for a face of a surface, given as in a patch. */
double volumes_extra_speed(const Volumes *volumes, int face);

#endif
