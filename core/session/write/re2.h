/* Writing a .re2 of version 2, in the machine's byte order. read/re2.c gives the layout. */
#ifndef LOBATTO_SESSION_WRITE_RE2_H
#define LOBATTO_SESSION_WRITE_RE2_H

#include "session/session.h"

/* Writes the mesh and its boundary conditions as a .re2 of version 2. May add notes. */
bool session_write_re2(Session *session, const char *path, Error *error);

#endif
