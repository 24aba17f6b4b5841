/* The normals of the boundaries that move the mesh. */
#ifndef LOBATTO_PHYSICS_SURFACE_H
#define LOBATTO_PHYSICS_SURFACE_H

#include "mesh/vector.h"
#include "physics/transport.h"

/* Whether a face gives its surface the normal: of the two sides of a front, the liquid does. */
static inline bool surface_leads(const Space *space, const Boundary *boundary, int face)
{
    const int code = boundary->patch->faces[face],
              element = space->domain->element[code / MAX_FACES];
    return boundary->condition->kind != BOUNDARY_MELTING_SOLID ||
           space->domain->topology->elements[element].neighbour[code % MAX_FACES].element < 0;
}

static inline Vector patch_normal(const Patch *patch, int node)
{
    return (Vector){{patch->frame[0][0][node], patch->frame[0][1][node], patch->frame[0][2][node]}};
}

#endif
