/* Repairing a session's left-handed elements, with all that names their faces or nodes. */
#ifndef LOBATTO_SESSION_TURN_OVER_H
#define LOBATTO_SESSION_TURN_OVER_H

#include "session/session.h"

/* Repairs left-handed elements, with a remark. The check refuses a repair that is in doubt. */
void session_turn_over(Session *session);

bool session_check_turning(const Session *session, Error *error);

#endif
