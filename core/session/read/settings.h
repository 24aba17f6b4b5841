/* The start of a .rea: heading, parameters, scalar properties and switches. */
#ifndef LOBATTO_SESSION_READ_SETTINGS_H
#define LOBATTO_SESSION_READ_SETTINGS_H

#include "session/read/reader.h"

bool read_settings(Reader *reader, int *dim);

#endif
