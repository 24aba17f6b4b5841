/* What follows from a session's record: its settings, and its fields. */
#ifndef LOBATTO_SESSION_DERIVE_H
#define LOBATTO_SESSION_DERIVE_H

#include "session/session.h"

/* Brings what follows from the record up to date: the settings and the table of fields. */
void session_derive(Session *session);

/* Lets the models find that they are needed, as a moving mesh is where a boundary moves. */
void session_notice(Session *session);

#endif
