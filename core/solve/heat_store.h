/* The nodes of a temperature or a scalar as stores, to which heat or mass can be added exactly,
 * even if the capacity depends on the field. All calls are collective. */
#ifndef LOBATTO_SOLVE_HEAT_STORE_H
#define LOBATTO_SOLVE_HEAT_STORE_H

#include "solve/simulation.h"

typedef struct {
    Transport *transport; /* borrowed */
    Enthalpy *enthalpy;   /* borrowed, or NULL */
    State state;
    Vec *volume; /* local; positive on the axis too */
    Vec *mass;   /* that times the present capacity, and in a steady state the speed */
    InverseMass *inverse_mass;
    Vec *movable; /* 0 at Dirichlet nodes and others that are held, else 1 */
} HeatStore;

HeatStore *heat_store_create(Simulation *simulation, Transport *transport);
void heat_store_destroy(HeatStore *store);

/* Adds the assembled `heat` to level 0 of the field, but for the nodes that are held, and replaces
 * it by the change in the field. That must stay within the field's present extremes. */
void heat_store_add(HeatStore *store, Vec *heat);

#endif
