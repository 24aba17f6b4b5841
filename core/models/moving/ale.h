/* What a step has to do besides, when the mesh moves. All calls are collective. */
#ifndef LOBATTO_MODELS_MOVING_ALE_H
#define LOBATTO_MODELS_MOVING_ALE_H

#include "models/model.h"
#include "models/moving/mesh_motion.h"

typedef struct {
    const ModelHost *host;
    MeshMotion *motion;
} Ale;

/* Between steps: moves the mesh to displacement[axis], which is continuous, or to the positions
 * x[axis], which it spoils. */
bool ale_displace(const Ale *ale, Vec *const *displacement, Error *error);
bool ale_take_positions(const Ale *ale, Vec *const *x, Error *error);

/* Forms every field's explicit terms where the mesh is, and then takes it to the end of the stage.
 * If that tangles it, it is put back. */
bool ale_advance(const Ale *ale, const Stage *stage, const State *now, Error *error);

/* After the fields have been accepted, and at the start. */
bool ale_find_velocity(const Ale *ale, const Stage *stage, Error *error);

void ale_undo_stage(const Ale *ale);

/* The CFL number of a unit step, relative to the mesh. */
double ale_cfl_rate(const Ale *ale);

#endif
