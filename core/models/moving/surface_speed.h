/* The velocity that moving walls, surfaces and fronts give to their nodes. */
#ifndef LOBATTO_MODELS_MOVING_SURFACE_SPEED_H
#define LOBATTO_MODELS_MOVING_SURFACE_SPEED_H

#include "models/moving/mesh_bounds.h"

/* Sets `given` from the present fields; w[axis] is a guess at the mesh velocity. Collective. */
void surface_speed_find(MeshBounds *bounds, Vec *const *w);

/* Sets `given` to the extra velocity that the volumes ask for. Collective. */
void surface_speed_swell(MeshBounds *bounds);

#endif
