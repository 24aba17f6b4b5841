/* Reading the binary mesh file of Nek5000. */
#ifndef LOBATTO_SESSION_READ_RE2_H
#define LOBATTO_SESSION_READ_RE2_H

#include "session/session.h"

/* Gives the session its mesh and boundary conditions. The first block is that of `first_field`. */
bool read_re2(Session *session, const char *path, int first_field, Error *error);

#endif
