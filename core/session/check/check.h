/* Checking a session before it is solved. */
#ifndef LOBATTO_SESSION_CHECK_CHECK_H
#define LOBATTO_SESSION_CHECK_CHECK_H

#include "session/session.h"

/* Refuses what is out of range, does not compile or cannot be solved yet. May add notes. Until a
 * user file is loaded, only the parameters and switches can be checked. */
bool session_check(Session *session, Error *error);

#endif
