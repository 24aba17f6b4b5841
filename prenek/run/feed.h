/* Following a run through its log and its history, as they grow. */
#ifndef LOBATTO_PRENEK_RUN_FEED_H
#define LOBATTO_PRENEK_RUN_FEED_H

#include <stdbool.h>

#include "prenek/run/run_table.h"

/* Start as {0}. */
typedef struct {
    /* Against the iteration, Newton's residual and change; or against time, each field's rate of
     * change. */
    RunTable residuals;
    RunTable history; /* against time, the probes and integrals */

    bool advancing;    /* this log has told of a step or an iteration */
    double step, time; /* the latest; in a steady run, the step is the iteration */
    char latest[256];  /* its last line of progress */
    StringList ending; /* its last few lines since then */

    long log_read, history_read; /* in bytes */
} Feed;

/* Each takes in the whole lines that are new, and returns whether there were any. */
bool feed_read_log(Feed *feed, const char *path);
bool feed_read_history(Feed *feed, const char *path);

/* For a run that continues this one, with a log of its own. */
void feed_carry_over(Feed *feed);
void feed_clear(Feed *feed);

#endif
