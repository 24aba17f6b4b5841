/* How much memory a session will take. */
#ifndef LOBATTO_RUN_FOOTPRINT_H
#define LOBATTO_RUN_FOOTPRINT_H

#include "session/session.h"

/* In bytes, over all ranks. It errs on the high side, by up to a half on meshes of boxes. */
double footprint_estimate(const Session *session, int ranks);

/* The part of that in the direct factors of a steady solve; 0 if there are none. */
double footprint_of_factors(const Session *session, int ranks);

#endif
