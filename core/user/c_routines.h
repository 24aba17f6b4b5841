/* User routines in C: the solver's side of lobatto_user.h. */
#ifndef LOBATTO_USER_C_ROUTINES_H
#define LOBATTO_USER_C_ROUTINES_H

#include "user/user.h"

/* Loads the session's user file, and lets it move the mesh. Collective. */
User *c_routines_create(const Comm *comm, Session *session, BuildMode mode, Error *error);

#endif
