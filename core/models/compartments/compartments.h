/* Scalars that exchange mass: per volume, EXCHANGE (u - w / PARTITION) passes from u to w. */
#ifndef LOBATTO_MODELS_COMPARTMENTS_COMPARTMENTS_H
#define LOBATTO_MODELS_COMPARTMENTS_COMPARTMENTS_H

#include "transport/transport.h"

typedef struct Compartments Compartments;

/* Borrows the equations, which NULL ends, and of which some must take part. Collective. */
Compartments *compartments_create(const Session *session, Transport *const *equations,
                                  Error *error);
void compartments_destroy(Compartments *compartments);

/* Evaluates the rates: at first, and then those that change. Collective. */
bool compartments_update(Compartments *compartments, const State *state, Error *error);

/* The variables of those that take part. */
VariableSet compartments_variables(const Compartments *compartments);

/* Adds the integrals of what a field gains, at level 0 of a state, to out[point] of one batch. */
void compartments_add_gain(const Compartments *compartments, int field, const State *state,
                           int batch, Vec *out);

/* In the place of transport_solve for all that take part, in a time step. Collective. */
bool compartments_solve(Compartments *compartments, int *iterations, Error *error);

#endif
