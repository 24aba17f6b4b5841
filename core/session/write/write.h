/* Writing a session as a .rea. */
#ifndef LOBATTO_SESSION_WRITE_WRITE_H
#define LOBATTO_SESSION_WRITE_WRITE_H

#include "session/record.h"

/* Writes a .rea that holds the mesh too. */
bool session_write(const Session *session, const char *path, Error *error);

/* What session_write() writes. */
void session_print(const Session *session, FILE *stream);

/* Writes a .rea that takes its mesh from the .re2 of the same name. */
bool session_write_without_mesh(const Session *session, const char *path, Error *error);

#endif
