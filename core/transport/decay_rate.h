/* How slowly diffusion alone may even a field out: about the smallest eigenvalue of inv(B) A. */
#ifndef LOBATTO_TRANSPORT_DECAY_RATE_H
#define LOBATTO_TRANSPORT_DECAY_RATE_H

#include "transport/transport.h"

/* The rate of the longest wave that fits in the domain. */
double decay_rate_of_longest_wave(const Transport *transport);

/* An estimate that takes in the area of the Dirichlet boundaries. Collective. */
double decay_rate(const Transport *transport);

#endif
