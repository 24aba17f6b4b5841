/* What an editor needs beyond session.h. It holds a session without its mesh, and checks what it
 * changes by printing and parsing it: whatever the writer and the reader know is then kept. So the
 * reader must accept a session whose mesh is empty, and leave names of boundaries to the checks. */
#ifndef LOBATTO_SESSION_EDIT_H
#define LOBATTO_SESSION_EDIT_H

#include "base/text.h"
#include "session/record.h"

/* As session_read(), but the mesh may be empty. */
Session *session_read_unfinished(const char *name, const ModelDescriptions *models, Error *error);

/* The same from the lines of a .rea, with no regard to the files beside it. */
Session *session_parse(const char *name, const ModelDescriptions *models, const Text *text,
                       Error *error);

/* Sets `user_file`, if there is one beside the session. */
bool session_find_user_file(Session *session, Error *error);

/* What session_write() writes. */
void session_print(const Session *session, FILE *stream);

#endif
