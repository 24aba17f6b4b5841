/* The kinds of boundary that move the mesh. */
#ifndef LOBATTO_PHYSICS_SURFACE_H
#define LOBATTO_PHYSICS_SURFACE_H

#include "mesh/vector.h"
#include "physics/transport.h"

static inline bool is_fluid_surface(BoundaryKind kind)
{
    return kind == BOUNDARY_FREE_SURFACE || kind == BOUNDARY_FLUID_LAYER ||
           kind == BOUNDARY_MOVING_WALL;
}

static inline const FaceLink *link_of(const Space *space, int code)
{
    return &space->domain->topology->elements[space->domain->element[code / MAX_FACES]]
                .neighbour[code % MAX_FACES];
}

/* Whether a face gives its surface the normal: of the two sides of a front, the liquid does. */
static inline bool surface_leads(const Space *space, const Boundary *boundary, int face)
{
    return boundary->condition->kind != BOUNDARY_MELTING_SOLID ||
           link_of(space, boundary->patch->faces[face])->element < 0;
}

static inline Vector patch_normal(const Patch *patch, int node)
{
    return (Vector){{patch->frame[0][0][node], patch->frame[0][1][node], patch->frame[0][2][node]}};
}

#endif
