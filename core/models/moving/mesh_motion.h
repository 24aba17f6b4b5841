/* The displacement and velocity of a moving mesh. All calls are collective. */
#ifndef LOBATTO_MODELS_MOVING_MESH_MOTION_H
#define LOBATTO_MODELS_MOVING_MESH_MOTION_H

#include "models/moving/mesh_bounds.h"
#include "models/moving/surface_waves.h"
#include "sem/convection.h"

typedef struct {
    const Session *session; /* borrowed */
    const Space *space;     /* of the whole mesh; borrowed */
    Levels displacement;    /* from the session's mesh; level 0 is where the space lies */
    Levels velocity;
    MeshBounds *bounds;
    Waves *waves; /* if the fluid has surfaces */

    Vec *stiffness; /* relative */
    Vec *hoop;      /* if axisymmetric */
    Laplacian *laplacian;
    Stress *stress;
    Coupled elasticity;
    HelmholtzSolver *solver;
    Vec *work[MAX_COMPONENTS]; /* fields, which any caller may use as scratch */
    SolveReport report;
    int solves;

    /* The last elastic solve changed the mesh velocity by dw. A jump would spoil the fields'
     * guesses, so increment = dw / period is added in each of the `period` steps up to the next
     * solve. */
    Vec *increment[MAX_COMPONENTS];
    int period, last_period,
        coasted; /* in steps: to the next solve, to this one, and since this one */

    Convection *convection[2]; /* of a scalar and of a vector, by a velocity relative to the mesh */

    Vec *quality, *first_quality; /* [batch] */
    double warn_below; /* the part of its first quality at which an element is next reported */
    bool tangled;
} MeshMotion;

/* Borrows the fields, by their indices. */
MeshMotion *mesh_motion_create(const Session *session, const Space *space,
                               Transport *const *fields);
void mesh_motion_destroy(MeshMotion *motion);

/* Comes first in a step with these weights. Finds what will keep sliding nodes on their walls, and
 * mends the present velocity so that each body of fluid will have the volume that is due to it. */
void mesh_motion_plan(MeshMotion *motion, const BdfExt *scheme);

/* Makes the displacement at the end of the step the new level 0. The caller moves the space. */
void mesh_motion_integrate(MeshMotion *motion, const BdfExt *scheme);

/* Makes the velocity of the present state the new level 0, from a guess with these weights, or
 * none. It solves the elastic problem every few steps, and plans to do so at the next unless it
 * `may_coast`. */
bool mesh_motion_solve(MeshMotion *motion, const BdfExt *scheme, bool may_coast, Error *error);

/* As for a transport. */
void mesh_motion_drop_middle_stage(MeshMotion *motion);

#endif
