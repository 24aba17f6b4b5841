/* Whether a case that solves no flow has a velocity all the same. Nek5000 advects unless told not
 * to, so most cases of pure conduction advect with a velocity of 0; those need none here. */
#ifndef LOBATTO_SESSION_READ_GIVEN_VELOCITY_H
#define LOBATTO_SESSION_READ_GIVEN_VELOCITY_H

#include "session/session.h"

/* False only if neither the restart files nor the user file, as far as reading tells, give one. */
bool session_may_be_given_velocity(const Session *session);

#endif
