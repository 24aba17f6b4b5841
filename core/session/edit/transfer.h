/* Carrying a session to other files: to a .re2 and back, or to another folder. */
#ifndef LOBATTO_SESSION_EDIT_TRANSFER_H
#define LOBATTO_SESSION_EDIT_TRANSFER_H

#include "session/session.h"

/* As session_read_re2(), but the fields that have conditions are switched on, and a first block
 * with only thermal letters is taken for the temperature's. */
Session *session_from_re2(const char *path, const ModelDescriptions *models, Error *error);

/* Names the files of restarts and tables by absolute paths, so that the .rea can go anywhere. */
bool session_anchor_restarts(Session *session, Error *error);

void session_drop_restarts(Session *session);

/* Replaces the restart lines by one that takes every field from `file`, at time 0. The name is as
 * seen from the .rea that will be written. */
bool session_restart_only_from(Session *session, const char *file, Error *error);

#endif
