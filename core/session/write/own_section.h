/* Writing our own section. Faces with the same name and statements make up one boundary block. */
#ifndef LOBATTO_SESSION_WRITE_OWN_SECTION_H
#define LOBATTO_SESSION_WRITE_OWN_SECTION_H

#include "session/session.h"

void write_own_section(const Session *session, FILE *stream);

#endif
