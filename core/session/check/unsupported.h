/* What the solver cannot do, for those who offer its settings. */
#ifndef LOBATTO_SESSION_CHECK_UNSUPPORTED_H
#define LOBATTO_SESSION_CHECK_UNSUPPORTED_H

#include <stdbool.h>

#include "session/session.h"

/* False for a switch that nek refuses when it is on. */
bool switch_is_supported(const char *name);

/* Refuses by name whatever the solver cannot do yet. */
bool session_refuse_unsupported(const Session *session, Error *error);

#endif
