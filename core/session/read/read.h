/* Reading a session. An editor holds one without its mesh, and checks what it changes by printing
 * and parsing it. So the reader can accept an empty mesh, and leaves names of boundaries to the
 * checks. */
#ifndef LOBATTO_SESSION_READ_READ_H
#define LOBATTO_SESSION_READ_READ_H

#include "base/text.h"
#include "session/session.h"

/* `name` is "cavity", "cavity.rea" or "runs/cavity". Also reads the .re2, SIZE and .his beside it,
 * where they matter. */
Session *session_read(const char *name, const ModelDescriptions *models, Error *error);

/* The mesh and the boundary conditions of a .re2 alone, with default settings. */
Session *session_read_re2(const char *path, const ModelDescriptions *models, Error *error);

/* As session_read(), but the mesh may be empty. */
Session *session_read_unfinished(const char *name, const ModelDescriptions *models, Error *error);

/* The same from the lines of a .rea, with no regard to the files beside it. */
Session *session_parse(const char *name, const ModelDescriptions *models, const Text *text,
                       Error *error);

/* Sets `user_file`, if there is one beside the session. */
bool session_find_user_file(Session *session, Error *error);

#endif
