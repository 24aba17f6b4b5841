/* A [boundary] block: choosing faces, and giving them a name and statements. */
#ifndef LOBATTO_SESSION_READ_BOUNDARY_H
#define LOBATTO_SESSION_READ_BOUNDARY_H

#include "session/read/reader.h"

/* `name` may be empty. */
bool read_boundary_block(Reader *reader, char *name);

#endif
