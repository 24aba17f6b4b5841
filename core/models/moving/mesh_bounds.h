/* The boundary conditions of the mesh velocity.
 *
 * A free surface, fluid layer or melting front sets its normal part and lets the nodes slide. A
 * moving wall takes its nodes along. On other faces the normal part is zero, and the nodes slide if
 * the face is flat or the fluid slips on it, and are otherwise fixed. A `+` or `-` in a face's row
 * asks for sliding or the opposite. Where two conditions meet in one plane, and where a surface
 * meets a wall without slip, the nodes are pinned. */
#ifndef LOBATTO_MODELS_MOVING_MESH_BOUNDS_H
#define LOBATTO_MODELS_MOVING_MESH_BOUNDS_H

#include "models/moving/mesh_walls.h"
#include "models/moving/surface_volumes.h"

typedef struct {
    const Space *space;       /* of the whole mesh; borrowed */
    Transport *const *fields; /* borrowed */
    Volumes *volumes; /* if there are surfaces of the fluid, and the method is not classic */

    Mask *still[MAX_COMPONENTS]; /* the components that stay zero */
    Constraints *guides;         /* the faces along which nodes slide */
    Walls *walls;                /* if there are such faces, and the method is not classic */
    Mask *masks[MAX_COMPONENTS]; /* `still`, and the nodes that move with the fluid */
    Constraints *constraints;    /* `guides`, and the normals of the surfaces */

    Mask *with_fluid;           /* the nodes that move with the fluid in every direction */
    Mask *on_surface;           /* the nodes that follow a surface along its normal */
    Mask *driven;               /* both */
    Vec *given[MAX_COMPONENTS]; /* meets the conditions, and is zero but at the driven nodes */
    Vec *normal[MAX_COMPONENTS], *way[MAX_COMPONENTS], *speed; /* scratch, zero likewise */
    Vec *local;                                                /* scratch for a batch */
} MeshBounds;

/* Collective. */
MeshBounds *mesh_bounds_create(const Session *session, const Space *space,
                               Transport *const *fields);
void mesh_bounds_destroy(MeshBounds *bounds);

/* Follows a move of the mesh. Collective. */
void mesh_bounds_refresh(MeshBounds *bounds);

/* Takes the conditions from the present fields, and makes w[axis] meet them, by a
 * change that fades across the elements at the boundary. Returns the largest rate of strain in that
 * change, over the rate that the fastest boundary would give an element of the usual size.
 * Collective. */
double mesh_bounds_impose(MeshBounds *bounds, Vec *const *w);

/* Adds the volumes' extra speeds to w[axis], fading likewise. work[axis] are fields for scratch.
 * Collective. */
void mesh_bounds_swell(MeshBounds *bounds, Vec *const *work, Vec *const *w);

#endif
