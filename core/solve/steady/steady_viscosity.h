/* The artificial diffusion that IFBOUNDED adds to the steady equation of one convected field. */
#ifndef LOBATTO_SOLVE_STEADY_STEADY_VISCOSITY_H
#define LOBATTO_SOLVE_STEADY_STEADY_VISCOSITY_H

#include "transport/overshoot.h"

typedef struct SteadyViscosity SteadyViscosity;

/* Borrows the transport. It `reacts` if a source or a loss within the volume depends on it. */
SteadyViscosity *steady_viscosity_create(const Transport *transport, bool reacts);
void steady_viscosity_destroy(SteadyViscosity *viscosity);

/* Adds its term to the local out[point] of one batch, from level 0 of `transport`, which is any
 * instance of the field's equation, and the whole velocity[axis]. */
void steady_viscosity_add(const SteadyViscosity *viscosity, const Transport *transport,
                          Vec *const *velocity, int batch, Vec *out);

/* True if more is needed somewhere, and can still be added there. Collective. */
bool steady_viscosity_lacks(const SteadyViscosity *viscosity, const Overshoot *overshoot);

/* Raises it where the field overshoots, and elsewhere lowers it by up to `min_growth`. */
void steady_viscosity_adapt(SteadyViscosity *viscosity, const Overshoot *overshoot,
                            double min_growth);

#endif
