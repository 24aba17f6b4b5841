/* The middle of a .rea: elements, curved sides and boundary conditions. */
#ifndef LOBATTO_SESSION_READ_MESH_H
#define LOBATTO_SESSION_READ_MESH_H

#include "session/read/reader.h"

bool read_mesh(Reader *reader, int dim);

#endif
