/* The classic sections that say what to record: history points, fields to dump, and objects. */
#ifndef LOBATTO_SESSION_READ_OUTPUT_H
#define LOBATTO_SESSION_READ_OUTPUT_H

#include "session/read/reader.h"

bool read_output(Reader *reader);

#endif
