/* The checks of boundary conditions against the mesh: neighbours, and the axis. */
#ifndef LOBATTO_SESSION_CHECK_FACES_H
#define LOBATTO_SESSION_CHECK_FACES_H

#include "session/session.h"

/* Refuses conditions that do not fit the mesh. */
bool session_check_faces(const Session *session, const Topology *topology, Error *error);

#endif
