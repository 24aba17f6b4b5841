/* The staggered pressure operator E and its preconditioner, as a System. */
#ifndef LOBATTO_LINEAR_PRESSURE_SYSTEM_H
#define LOBATTO_LINEAR_PRESSURE_SYSTEM_H

#include "linear/system.h"
#include "sem/helmholtz.h"
#include "sem/staggered.h"

typedef struct PressureSystem PressureSystem;

/* Faces, each [slot]. */
typedef struct {
    FaceSet *normal, *tangent; /* where those parts of the velocity are prescribed */
    FaceSet *open;             /* where fluid is free to cross */
} FlowFaces;

/* Borrows `staggered`, and the Laplacian: that of the velocity's space, with one over the relative
 * density as its diffusivity. Collective. */
PressureSystem *pressure_system_create(const Staggered *staggered, const Laplacian *laplacian,
                                       const FlowFaces *faces, Error *error);
void pressure_system_destroy(PressureSystem *pressure);

/* Follows a change in the geometry, but for the preconditioner. Collective. */
void pressure_system_refresh(PressureSystem *pressure);

const System *pressure_system(const PressureSystem *pressure);

#endif
