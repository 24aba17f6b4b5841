/* Reading a .par into a session. */
#ifndef LOBATTO_SESSION_READ_PAR_KEYS_H
#define LOBATTO_SESSION_READ_PAR_KEYS_H

#include "session/read/reader.h"

/* A whole Nek5000 .par, and its .re2. */
bool read_par(Reader *reader);

#endif
