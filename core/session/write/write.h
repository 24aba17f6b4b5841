/* What the writers of the classic sections and of our own share. Private to this folder. */
#ifndef LOBATTO_SESSION_WRITE_WRITE_H
#define LOBATTO_SESSION_WRITE_WRITE_H

#include "session/record.h"

/* One line that assigns the value, be it a statement, a bare expression or a number, to `name`. */
void write_statement(FILE *stream, const char *indent, const char *name, const Value *value);

void write_own_section(const Session *session, FILE *stream);

#endif
