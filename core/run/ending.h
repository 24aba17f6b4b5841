/* How a run ends: its verdict on the screen, and NAME.json. */
#ifndef LOBATTO_RUN_ENDING_H
#define LOBATTO_RUN_ENDING_H

#include "run/run_loop.h"

/* From now on the next run may let these results displace those in NAME.old. */
void run_mark_finished(const Run *run);

/* For a run that is done if `ok`, and has otherwise stopped or failed with `error`. Returns whether
 * it counts as a success; a doubtful result under --strict leaves an error with no message.
 * Collective. */
bool run_end(Run *run, bool ok, Error *error);

/* For --continue on a run that was complete: repeats its warnings, and writes NAME.json if that is
 * missing. Returns the same. Collective. */
bool run_recall(Run *run, Error *error);

/* For a run that failed before it began, and so has set nothing aside. For rank 0. */
void run_record_false_start(const Run *run, const Session *session, const Error *error);

#endif
