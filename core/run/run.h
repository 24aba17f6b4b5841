/* The driver of a run, from a session to its results: the lock, restarts, setting earlier results
 * aside, steps, dumps, checkpoints and the verdict. It prints nothing, and hears of the outside
 * only through its client.
 *
 * Call run_prepare and run_begin, and then those of run_loop.h. All calls are collective, and all
 * ranks end with the same error. A run whose set-up has failed can only be destroyed. */
#ifndef LOBATTO_RUN_RUN_H
#define LOBATTO_RUN_RUN_H

#include "run/state.h"

/* Borrows all but the options. The session is changed by the set-up, and serves one run only. */
Run *run_create(const Comm *comm, Session *session, const RunOptions *options,
                const RunClient *client);
void run_destroy(Run *run);

/* Checks the session, loads its user file and makes the simulation. */
bool run_prepare(Run *run, Error *error);

/* Gives it its first state. */
bool run_begin(Run *run, Error *error);

/* In place of those two, for START_SUCCEEDING: takes the state and the files of a run that is under
 * way. If this fails, that one is as it was; otherwise it can only be destroyed. */
bool run_succeed(Run *run, Run *before, Error *error);

/* In place of them too: tries the set-up, and says whether the session is ready. */
bool run_check(Run *run, Error *error);

#endif
