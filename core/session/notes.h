/* What a session has to tell its user, and where a value came from. */
#ifndef LOBATTO_SESSION_NOTES_H
#define LOBATTO_SESSION_NOTES_H

#include "base/phrase.h"
#include "session/session.h"

void session_note(Session *session, const char *format, ...) PRINTF_LIKE(2, 3);

/* A note on the files themselves. An empty one is dropped. */
void session_remark(Session *session, Phrase remark);

/* Where a parameter or a switch on `line` got its value, for error_input(). */
const char *session_origin(const Session *session, long line);

#endif
