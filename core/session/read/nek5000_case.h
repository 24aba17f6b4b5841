/* What Nek5000 takes from a case without being told in its .rea or .par. */
#ifndef LOBATTO_SESSION_READ_NEK5000_CASE_H
#define LOBATTO_SESSION_READ_NEK5000_CASE_H

#include "session/session.h"

/* Takes NORDER and the scheme from the SIZE beside the session, if there is one. */
bool session_read_size(Session *session, Error *error);

/* Sets, with notes, the switches and parameters that the others imply. They are then kept by any
 * copy of the session that we write. A session of our own is left alone. */
void session_add_implied(Session *session);

#endif
