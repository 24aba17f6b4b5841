/* What nek prints while it runs: one line that is redrawn on a terminal, plain lines in a log. */
#ifndef LOBATTO_NEK_PROGRESS_H
#define LOBATTO_NEK_PROGRESS_H

#include "run/client.h"

/* The caller sets the first three, and the rest start zeroed. */
typedef struct {
    bool terminal;
    int ranks;      /* for which to estimate the memory */
    bool residuals; /* --residuals */

    const Simulation *simulation; /* borrowed */
    RunTimes times;
    bool line_open;
    double last_shown; /* wall time */
    int first_step;    /* where this process took the run up */
    int notes_shown;
    int rate_step;     /* at which the rates of change were last shown, */
    double rate_shown; /* and the wall time then */
} Progress;

/* The callbacks of a RunClient whose context is a Progress. */
void progress_show(void *context, const RunReport *report);
void progress_say(void *context, const char *text);

#endif
