/* IFBOUNDED's conservative limiter, which brings fields back within their physical bounds. */
#ifndef LOBATTO_SOLVE_LIMITER_H
#define LOBATTO_SOLVE_LIMITER_H

#include "solve/simulation.h"

/* True for the fields that IFBOUNDED acts on, if it is set. */
bool limiter_acts_on(const Transport *transport);

/* Changes level 0 of those: at the start, after a step, or in a steady state. After a step it
 * sets simulation->redistributed. Collective. */
void limiter_apply(Simulation *simulation);

/* Tells the user, once, that a field is being smoothed. */
void limiter_announce(Simulation *simulation, const Transport *transport);

#endif
