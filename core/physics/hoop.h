/* The diagonal terms that the viscous stress has in an axisymmetric domain. */
#ifndef LOBATTO_PHYSICS_HOOP_H
#define LOBATTO_PHYSICS_HOOP_H

#include "physics/medium.h"

/* Sets `out`, local, to those of the radial velocity, or of the swirl. */
void hoop_diagonal(const Medium *fluid, bool swirl, bool stress_form, Vec *out);

#endif
