/* User routines in Fortran, written as for Nek5000: NAME.usr and NAME.user. */
#ifndef LOBATTO_NEK5000_USR_H
#define LOBATTO_NEK5000_USR_H

#include "user/user.h"

/* Loads the session's user file, and lets usrdat and usrdat2 change the session. Collective. */
User *usr_create(const Comm *comm, Session *session, BuildMode mode, Error *error);

#endif
