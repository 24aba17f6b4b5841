/* Makes the force of tension agree with the way in which the surface moves. */
#ifndef LOBATTO_MODELS_MOVING_SURFACE_FORCES_H
#define LOBATTO_MODELS_MOVING_SURFACE_FORCES_H

#include "models/moving/mesh_bounds.h"

/* Corrects the velocity's local right-hand side b[axis], which holds the tension already.
 * work[axis] are fields for scratch. Collective. */
void surface_straighten_tension(MeshBounds *bounds, Vec *const *work, Vec *const *b);

#endif
