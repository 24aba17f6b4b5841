/* How much memory a session will take. */
#ifndef LOBATTO_RUN_FOOTPRINT_H
#define LOBATTO_RUN_FOOTPRINT_H

#include "session/session.h"

/* In bytes, over all ranks. It errs on the high side, by up to a half on meshes of boxes. */
double footprint_estimate(const Session *session, int ranks);

#endif
