/* What flows through a boundary at one of its nodes. */
#ifndef LOBATTO_VERDICT_CROSSING_H
#define LOBATTO_VERDICT_CROSSING_H

#include "solve/simulation.h"

/* The outward flow of a vector field, [axis], with the node's area; 0 for NULL. */
static inline double node_outflow(const Space *space, Vec *const *vector, const Patch *patch,
                                  int node)
{
    double outward = 0;
    for (int axis = 0; vector && axis < space->dim; axis++)
        outward += ((const double *)vector[axis])[patch->index[node]] * patch->frame[0][axis][node];
    return patch->area[node] * outward;
}

/* The volume that the mesh sweeps outwards in unit time. */
static inline double node_sweep(const Simulation *simulation, const Patch *patch, int node)
{
    return simulation->mesh_velocity
               ? node_outflow(simulation->space, simulation->mesh_velocity->levels[0], patch, node)
               : 0;
}

/* The face of the mesh that a node of a patch lies on. */
static inline FaceRef node_face(const Space *space, const Patch *patch, int node)
{
    const int code = patch->faces[node / (patch->count / patch->face_count)];
    return (FaceRef){space->domain->element[code / MAX_FACES], code % MAX_FACES};
}

/* Integrals in an axisymmetric domain are per radian; this makes them whole. */
static inline double whole_turn(const Space *space)
{
    return space->radius ? 6.283185307179586 : 1;
}

#endif
