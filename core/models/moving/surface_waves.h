/* The limit that capillary and gravity waves put on the step. */
#ifndef LOBATTO_MODELS_MOVING_SURFACE_WAVES_H
#define LOBATTO_MODELS_MOVING_SURFACE_WAVES_H

#include "transport/transport.h"

typedef struct Waves Waves;

/* Borrows the velocity. NULL if the fluid has no free surface and no fluid layer. */
Waves *waves_create(const Transport *velocity);
void waves_destroy(Waves *waves);

/* The longest stable step after one of length `last`, which is 0 at the start. Collective. */
double waves_longest_step(Waves *waves, const State *now, double last);

#endif
