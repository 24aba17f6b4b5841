/* The force of surface tension on a set of faces. */
#ifndef LOBATTO_MODELS_MOVING_TENSION_H
#define LOBATTO_MODELS_MOVING_TENSION_H

#include "sem/patch.h"
#include "session/session.h"

typedef struct Tension Tension;

/* Borrows everything. sigma and angle are [node], and may change at any time; the contact angle is
 * in degrees, and 0 stands for 90. */
Tension *tension_create(const Session *session, const Space *space, const Patch *patch,
                        const double *sigma, const double *angle);
void tension_destroy(Tension *tension);

/* Adds to the local right-hand side b[axis]. */
void tension_add(const Tension *tension, Vec *const *b);

/* Adds all of that force but the pull of sigma's gradient: what should be normal to the surface. */
void tension_add_capillary(const Tension *tension, Vec *const *b);

/* Adds to a local field the area times sigma times the squares of the surface gradients of the
 * face's own coordinates. */
void tension_add_stiffness(const Tension *tension, Vec *stiffness);

/* The largest sigma / spacing^3 at a node, which sets the stable step. */
double tension_stiffness(const Tension *tension);

#endif
