/* What nek prints while it runs: one line that is redrawn on a terminal, plain lines in a log. */
#ifndef LOBATTO_NEK_PROGRESS_H
#define LOBATTO_NEK_PROGRESS_H

#include "solve/simulation.h"

typedef struct {
    const Simulation *simulation; /* borrowed */
    bool speaks, terminal, line_open;
    double began, solving_began, last_shown; /* wall time */
    double output_seconds;
    int first_step; /* where this process took the run up */
    int notes_shown;
} Progress;

/* `began` is when the process started. */
Progress progress_begin(const Simulation *simulation, double began);
void progress_step(Progress *progress);
void progress_iteration(const SteadyReport *report);
void progress_dump(Progress *progress, int number);
void progress_checkpoint(Progress *progress);

/* Ends the line that is being redrawn, if any. */
void progress_close(Progress *progress);

/* Where the time went. Collective. */
void progress_summary(Progress *progress);

#endif
