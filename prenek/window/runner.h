/* Starting nekb and post, and following a run through its log. No shell is involved. */
#ifndef LOBATTO_PRENEK_WINDOW_RUNNER_H
#define LOBATTO_PRENEK_WINDOW_RUNNER_H

#include <stdio.h>
#include <sys/types.h>

#include "gui/interpreter.h"
#include "results/summary_file.h"
#include "session/settings.h"

/* Start as {0}. */
typedef struct {
    bool active;
    bool ended; /* with this outcome, which `latest` then tells */
    Outcome outcome;
    double done;      /* the share of the run, or 0 if that is not known */
    char latest[256]; /* the last line of the log */
    pid_t launcher;   /* nekb, until it has ended */
    pid_t solver;
    FILE *output; /* what nekb printed */
    char *name, *log;
    double end_time;
    int step_count;
} Runner;

bool runner_start(Runner *runner, const char *name, const Settings *settings, int ranks,
                  Error *error);

/* Catches up, and says how the run ended if it has. Returns whether it is still active. */
bool runner_poll(Runner *runner, const Interpreter *out);

/* Asks the solver that was started to end. */
bool runner_stop(const Runner *runner, Error *error);

/* Lets go of the run, which goes on. */
void runner_clear(Runner *runner);

bool runner_open_post(const char *name, Error *error);

#endif
