/* What a run writes, and when: rows of the history, dumps and checkpoints. A run that writes no
 * files keeps the same schedule, and so takes the same steps. All calls are collective. */
#ifndef LOBATTO_RUN_OUTPUT_H
#define LOBATTO_RUN_OUTPUT_H

#include "run/state.h"

void run_schedule_dump(Run *run);

/* Makes the first change to any result, once: sets earlier ones aside, or cuts them back to the
 * checkpoint. The context is the Run, since a user routine may be the first to write. */
bool run_clear_the_way(void *context, Error *error);

/* What falls due after a step. Heeds the requests too, and so may leave the run stopped. */
bool run_write_results(Run *run, Error *error);

/* What the last step would have written, had it been known to be the last. */
bool run_write_last_results(Run *run, Error *error);

/* Writes a checkpoint after a dump or on request, and heeds a stop unless this is the `last`. */
bool run_secure(Run *run, bool dumped, bool last, Error *error);

/* Writes or reads the records of the run itself, beside the simulation's. */
void run_checkpoint(Run *run, Checkpoint *checkpoint);

/* Writes a checkpoint now: the session's own if `path` is NULL. */
bool run_save_state(Run *run, const char *path, Error *error);

/* Gives up the lock, and writes nothing more. */
void run_stop_writing(Run *run);

/* Asks for requests within an iteration, and holds them for run_secure. The context is the run. */
bool run_wants_to_stop(void *context);

#endif
