/* Small-strain elasticity, div(mu (grad u + grad u') + lambda div u I) + force = 0. The
 * displacement u stands in the place of the velocity, whose conditions and stress operator it takes
 * over. */
#ifndef LOBATTO_MODELS_ELASTICITY_ELASTICITY_H
#define LOBATTO_MODELS_ELASTICITY_ELASTICITY_H

#include "transport/transport.h"

/* Refuses a body that is not held, and what one linear solve cannot do. */
bool elasticity_check(const Transport *body, Error *error);

#endif
