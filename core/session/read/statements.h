/* The classic sections that hold statements: initial conditions, drive force and properties. */
#ifndef LOBATTO_SESSION_READ_STATEMENTS_H
#define LOBATTO_SESSION_READ_STATEMENTS_H

#include "session/read/reader.h"

bool read_statements_and_packets(Reader *reader);

#endif
