/* The diagonal terms that the viscous stress has in an axisymmetric domain. */
#ifndef LOBATTO_TRANSPORT_HOOP_H
#define LOBATTO_TRANSPORT_HOOP_H

#include "transport/coefficients.h"

/* Sets `out`, local, to those of the radial velocity, or of the swirl. */
void hoop_diagonal(const Coefficients *fluid, bool swirl, bool stress_form, Vec *out);

#endif
