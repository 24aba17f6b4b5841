/* Solves a step of the scalars that have nonlinear terms, all together, by Newton's method. */
#ifndef LOBATTO_TRANSPORT_NONLINEAR_STEP_H
#define LOBATTO_TRANSPORT_NONLINEAR_STEP_H

#include "transport/transport.h"

typedef struct NonlinearStep NonlinearStep;

/* For those of `equations`, which NULL ends, that are `iterated`, and with one that `exchanges` all
 * the others, which it marks so. NULL if there are none. `whole` is the space of the whole mesh. */
NonlinearStep *nonlinear_step_create(Transport *const *equations, const Space *whole);
void nonlinear_step_destroy(NonlinearStep *step);

/* In the place of transport_solve. `end` is the state at the end of the step, in which each member
 * is its NEXT level. Sets the `iterations` of the linear solvers. Collective. */
bool nonlinear_step_solve(NonlinearStep *step, const BdfExt *scheme, const State *end,
                          int *iterations, Error *error);

#endif
