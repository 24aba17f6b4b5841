/* How a run ends: its verdict for the user, and NAME.json. These set the run's phase. */
#ifndef LOBATTO_RUN_ENDING_H
#define LOBATTO_RUN_ENDING_H

#include "run/state.h"

/* From now on the next run may let these results displace those in NAME.old. */
void run_mark_finished(const Run *run);

/* Says whether a run that has only been set up, or continued, has anything to do. For rank 0. */
void run_tell_readiness(const Run *run);

/* For a run whose last results are written. Collective. */
bool run_end(Run *run, Error *error);

/* For one that has failed, unless its phase says that it has stopped. Collective. */
void run_end_early(Run *run, const Error *cause);

/* For --continue on a run that was complete: repeats its warnings, and writes NAME.json if that is
 * missing. Collective. */
bool run_recall(Run *run, Error *error);

/* For a run that failed before it began, and so has set nothing aside. */
void run_record_false_start(Run *run, const Error *error);

/* The text of NAME.json for the run as it stands, which the caller frees; NULL if a field has blown
 * up. Collective. */
char *run_summary(Run *run, Error *error);

#endif
