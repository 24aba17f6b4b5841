/* One run of a session, from its file to its results. */
#ifndef LOBATTO_RUN_RUN_H
#define LOBATTO_RUN_RUN_H

#include "base/comm.h"
#include "nek/options.h"

/* Collective; all ranks end with the same error. */
bool run_session(const Comm *comm, const Options *options, Error *error);

#endif
