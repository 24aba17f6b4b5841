/* The terms of a field's equation, other than diffusion, in the state that a step has left:
 *
 *     capacity (du/dt + (c / fraction - w) . grad u) = div(...) + source - loss u,
 *
 * with w the mesh's velocity. Each function adds its term's integrals with the test functions to
 * out[component][point] of one batch. Fluxes and balances are made from these. */
#ifndef LOBATTO_RESULTS_RESIDUAL_H
#define LOBATTO_RESULTS_RESIDUAL_H

#include "solve/simulation.h"

typedef struct Residual Residual;

Residual *residual_create(const Simulation *simulation, const Transport *transport);
void residual_destroy(Residual *residual);

/* Takes the present state, which the other calls then use. */
void residual_begin(Residual *residual, const State *now);

void residual_add_rate(Residual *residual, int batch, Vec *out);

/* What a scalar has gained on this rank in the last step. */
double residual_gain(Residual *residual);

/* A scalar's is the solver's own term: at a high Peclet number no other would give the flux at a
 * wall. For the velocity and the swirl, which are small there, the nodal one does; it is made from
 * their `gradient`, [component][axis][point]. */
void residual_add_convection(Residual *residual, int batch, const Vec *gradient, Vec *out);

/* With what other scalars give, and less what decays. */
void residual_add_sources(Residual *residual, int batch, Vec *out);

/* What IFBOUNDED has moved from node to node; or NULL. It goes with the sources, but makes nothing.
 */
const Vec *residual_redistributed(const Residual *residual, int batch);

/* What a unit of flow carries at one of a scalar's nodes, if it has this value: the enthalpy, or
 * the capacity times the value. Sets `capacity` to its slope. */
double residual_held(const Transport *transport, int index, double value, double *capacity);

/* What enters a scalar at a node of a boundary that prescribes no value, with the node's area. */
double residual_natural_flux(const Transport *transport, const Boundary *boundary, int node);

/* The share of the volume that a field fills at one of its nodes. The coefficients' capacity holds
 * this factor, but what a flow carries does not. */
static inline double residual_fraction(const Transport *transport, int index)
{
    const double *fraction = (const double *)transport->coefficients->material.fraction;
    return fraction ? fraction[index] : 1;
}

#endif
