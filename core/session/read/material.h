/* A [material] block: the properties and traits of a group. */
#ifndef LOBATTO_SESSION_READ_MATERIAL_H
#define LOBATTO_SESSION_READ_MATERIAL_H

#include "session/read/reader.h"

/* `name` is the number of a group, or empty for every group. */
bool read_material_block(Reader *reader, const char *name);

#endif
