/* Small helpers for the boundaries that move the mesh. */
#ifndef LOBATTO_MODELS_MOVING_SURFACE_H
#define LOBATTO_MODELS_MOVING_SURFACE_H

#include "mesh/vector.h"
#include "models/moving/tension.h"
#include "transport/node_vectors.h"
#include "transport/transport.h"

/* Whether a face gives its surface the normal: of the two sides of a front, the liquid does. */
static inline bool surface_leads(const Space *space, const Boundary *boundary, int face)
{
    const int code = boundary->patch->faces[face],
              element = space->domain->element[code / MAX_FACES];
    return boundary->condition->kind != BOUNDARY_MELTING_SOLID ||
           space->domain->topology->elements[element].neighbour[code % MAX_FACES].element < 0;
}

/* A free surface, or the leading side of a fluid layer. */
static inline bool surface_is_fluid(BoundaryKind kind)
{
    return kind == BOUNDARY_FREE_SURFACE || kind == BOUNDARY_FLUID_LAYER;
}

/* Its tension, [node]. */
static inline const double *surface_sigma(const Boundary *surface)
{
    return surface->values[boundary_value_index(boundary_info(surface->condition->kind), "SIGMA")];
}

/* The force of that tension; NULL if the boundary has none. */
static inline Tension *surface_tension(const Boundary *boundary)
{
    return surface_is_fluid(boundary->condition->kind) ? boundary->loader : NULL;
}

/* Whether there is one, on any rank. `velocity` may be NULL. */
static inline bool surface_present(const Transport *velocity)
{
    return velocity &&
           velocity->conditions->kinds & (BIT(BOUNDARY_FREE_SURFACE) | BIT(BOUNDARY_FLUID_LAYER));
}

/* Whether a face of a fluid element is one, or is the back of one. */
static inline bool surface_bounds_fluid(const Session *session, const Topology *topology,
                                        int element, int face)
{
    const FaceLink link = topology->elements[element].neighbour[face];
    return surface_is_fluid(session_condition(session, FIELD_VELOCITY, element, face)->kind) ||
           (link.element >= 0 && !session_is_solid(session, link.element) &&
            session_condition(session, FIELD_VELOCITY, link.element, link.face)->kind ==
                BOUNDARY_FLUID_LAYER);
}

#endif
