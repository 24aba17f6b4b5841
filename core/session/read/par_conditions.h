/* The mesh of a .par: its .re2, and the conditions that the maps give to numbered boundaries. */
#ifndef LOBATTO_SESSION_READ_PAR_CONDITIONS_H
#define LOBATTO_SESSION_READ_PAR_CONDITIONS_H

#include "session/read/par.h"

/* The session's settings must be known. */
void par_read_conditions(Par *par);

#endif
