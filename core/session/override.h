/* KEY=VALUE: overriding a parameter, a switch or a constant. */
#ifndef LOBATTO_SESSION_OVERRIDE_H
#define LOBATTO_SESSION_OVERRIDE_H

#include "session/session.h"

/* "KEY=VALUE", for a parameter, a switch or a named constant. */
bool session_set(Session *session, const char *assignment, Error *error);

#endif
