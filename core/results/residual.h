/* The terms of a field's equation, other than diffusion, in the state that a step has left:
 *
 *     capacity (du/dt + (c / fraction - w) . grad u) = div(...) + source - loss u,
 *
 * with w the mesh's velocity. Each function adds its term, times the mass, to out[component][point]
 * of one batch. Fluxes and balances are made from these. */
#ifndef LOBATTO_RESULTS_RESIDUAL_H
#define LOBATTO_RESULTS_RESIDUAL_H

#include "physics/simulation.h"

/* A backward difference over the levels that the last step left. */
Weights residual_weights(const Simulation *simulation);

void residual_add_rate(const Transport *transport, const Weights *weights, int batch, Vec *out);

/* `gradient` is the field's, [component][axis][point]. */
void residual_add_convection(const Simulation *simulation, const Transport *transport, int batch,
                             const Vec *gradient, Vec *out);

/* With what other scalars give, and less what decays. `now` is the present state. */
void residual_add_sources(const Simulation *simulation, const Transport *transport,
                          const State *now, int batch, Vec *out);

/* What a unit of flow carries for each unit of a scalar, at one of its nodes. */
double residual_carried_capacity(const Transport *transport, int index);

#endif
