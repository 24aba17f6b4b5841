/* What a run tells its user: one line that is redrawn on a terminal, plain lines in a log. */
#ifndef LOBATTO_RUN_PROGRESS_H
#define LOBATTO_RUN_PROGRESS_H

#include "run/client.h"

/* The caller sets the first five, and the rest start zeroed. */
typedef struct {
    FILE *stream; /* borrowed */
    bool terminal;
    int ranks;          /* for which to estimate the memory */
    bool residuals;     /* --residuals */
    bool advises_ranks; /* until it has done so */

    const Simulation *simulation; /* borrowed */
    RunTimes times;
    bool line_open;
    double last_shown; /* wall time */
    int first_step;    /* where this process took the run up */
    int notes_shown;
    int rate_step;     /* at which the rates of change were last shown, */
    double rate_shown; /* and the wall time then */
} Progress;

/* What a RunClient hears, in words. */
void progress_show(Progress *progress, const RunReport *report);
void progress_say(Progress *progress, const char *text);

#endif
