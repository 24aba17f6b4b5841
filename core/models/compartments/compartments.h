/* Scalars that exchange mass: per volume, EXCHANGE (u - w / PARTITION) passes from u to w. */
#ifndef LOBATTO_MODELS_COMPARTMENTS_COMPARTMENTS_H
#define LOBATTO_MODELS_COMPARTMENTS_COMPARTMENTS_H

#include "transport/transport.h"

typedef struct Compartments Compartments;

/* Borrows fields[field], and marks those that take part. Sets NULL if none does. Collective. */
bool compartments_create(const Session *session, Transport *const *fields,
                         Compartments **compartments, Error *error);
void compartments_destroy(Compartments *compartments);

/* Evaluates the rates: at first, and then those that change. Collective. */
bool compartments_update(Compartments *compartments, const State *state, Error *error);

/* Adds the integrals of what a field gains at level 0 to out[point] of one batch. */
void compartments_add_gain(const Compartments *compartments, const Transport *transport, int batch,
                           Vec *out);

/* The same for level 0 of a state. */
void compartments_add_gain_in(const Compartments *compartments, const Transport *transport,
                              const State *state, int batch, Vec *out);

/* In the place of transport_solve for all that take part, in a time step. Collective. */
bool compartments_solve(Compartments *compartments, int *iterations, Error *error);

#endif
