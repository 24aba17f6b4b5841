/* The mixing-length model of the manual's section 2.6, and its law of the wall. */
#ifndef LOBATTO_MODELS_TURBULENCE_MIXING_LENGTH_H
#define LOBATTO_MODELS_TURBULENCE_MIXING_LENGTH_H

#include "sem/laplacian.h"
#include "session/session.h"

typedef struct {
    const Space *space; /* of the fluid; borrowed */
    double wall_offset; /* how far the mesh's walls count as lying from the true ones */
    Vec *length;        /* the mixing length */
    Vec *eddy;          /* the turbulent viscosity over the density */
} MixingLength;

/* `plain` is the fluid's Laplacian without weights. Collective. */
MixingLength *mixing_length_create(const Session *session, const Laplacian *plain, Error *error);
void mixing_length_destroy(MixingLength *mixing);

/* Moves the eddy viscosity by `fraction` of the way to that of the strain-rate invariant SI2. */
void mixing_length_update(MixingLength *mixing, const Vec *invariant, double fraction);

/* The shear at a wall over the density and the speed of slip there. */
double wall_friction(double wall_offset, double kinematic_viscosity, double speed);

#endif
