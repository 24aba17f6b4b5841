/* The driver of a run, from a session's file to its results: the lock, setting earlier results
 * aside, restarts, steps, dumps, checkpoints and the verdict. It prints nothing, and hears of the
 * outside only through its client. */
#ifndef LOBATTO_RUN_RUN_H
#define LOBATTO_RUN_RUN_H

#include "run/client.h"

/* Collective; all ranks end with the same error. */
bool run_session(const Comm *comm, const RunOptions *options, const RunClient *client,
                 Error *error);

#endif
