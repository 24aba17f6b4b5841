/* The artificial diffusion that IFBOUNDED adds to the steady equation of one convected field. */
#ifndef LOBATTO_SOLVE_STEADY_VISCOSITY_H
#define LOBATTO_SOLVE_STEADY_VISCOSITY_H

#include "transport/overshoot.h"

typedef struct SteadyViscosity SteadyViscosity;

/* Borrows the transport. It `reacts` if a source or a loss within the volume depends on it. */
SteadyViscosity *steady_viscosity_create(const Transport *transport, bool reacts);
void steady_viscosity_destroy(SteadyViscosity *viscosity);

/* Adds what the nodes of one batch gain to out[point], from level 0 of the field and the whole
 * velocity[axis]. */
void steady_viscosity_add(const SteadyViscosity *viscosity, Vec *const *velocity, int batch,
                          Vec *out);

/* True if more is needed somewhere, and can still be added there. Collective. */
bool steady_viscosity_lacks(const SteadyViscosity *viscosity, const Overshoot *overshoot);

/* Raises it where the field overshoots, and elsewhere lowers it by up to `least_growth`. */
void steady_viscosity_adapt(SteadyViscosity *viscosity, const Overshoot *overshoot,
                            double least_growth);

#endif
