/* A session in words. */
#ifndef LOBATTO_SESSION_WRITE_DESCRIBE_H
#define LOBATTO_SESSION_WRITE_DESCRIBE_H

#include "session/session.h"

/* The problem in words. */
void session_describe(const Session *session, FILE *stream);

/* Begins a line of the summary. */
void describe_label(FILE *stream, const char *label);

#endif
