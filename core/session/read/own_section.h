/* Reading our own section of a .rea. */
#ifndef LOBATTO_SESSION_READ_OWN_SECTION_H
#define LOBATTO_SESSION_READ_OWN_SECTION_H

#include "session/read/reader.h"

bool read_own_section(Reader *reader);

#endif
