/* Pairing the faces whose conditions are periodic. */
#ifndef LOBATTO_SESSION_PAIRS_H
#define LOBATTO_SESSION_PAIRS_H

#include "session/session.h"

/* Fills the mesh's periodic pairs from the solved fields. On failure some are left out. */
bool session_link_periodic(Session *session, Error *error);

#endif
