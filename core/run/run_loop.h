/* The steps of a run that has begun, and its end. All calls are collective. */
#ifndef LOBATTO_RUN_RUN_LOOP_H
#define LOBATTO_RUN_RUN_LOOP_H

#include "run/state.h"

/* Takes steps until the time `until`, which may be infinite, or the session's end; if `once`, no
 * more than one. False after a failure or a request to stop, as the phase tells. */
bool run_advance(Run *run, double until, bool once, Error *error);

/* Writes the last results and gives the verdict, whether or not the session's end is reached. */
bool run_finish(Run *run, Error *error);

#endif
