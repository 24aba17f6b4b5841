/* Starting nekb and post, and following a run to its verdict. No shell is involved. */
#ifndef LOBATTO_PRENEK_RUN_RUNNER_H
#define LOBATTO_PRENEK_RUN_RUNNER_H

#include <stdio.h>
#include <sys/stat.h>
#include <sys/types.h>

#include "prenek/commands/editor.h"
#include "prenek/run/feed.h"
#include "results/summary_file.h"

typedef enum { PHASE_NONE, PHASE_CHECKING, PHASE_SOLVING, PHASE_REFUSED, PHASE_ENDED } RunPhase;

/* How a run ended. */
typedef struct {
    Outcome outcome;
    StringList warnings;
    char *cause;  /* why it failed, or why there was nothing to do; or NULL */
    char *advice; /* on the resolution, or NULL */
    bool became_steady;
} RunEnd;

typedef struct {
    Editor *editor; /* borrowed */
    RunPhase phase;
    long starts; /* how often a run has been started */
    Feed feed;
    RunEnd end;

    /* The session as it was run. */
    char *name, *log;
    long openings, version; /* of the editor and its draft; the second is -1 if it has changed */
    Settings settings;
    int ranks;
    bool continues;

    bool stopping, signalled;
    pid_t launcher; /* nekb, until it has ended */
    pid_t solver;
    FILE *output;         /* what nekb printed */
    struct stat previous; /* of the summary that was there before; zeroed if none */
} Runner;

Runner *runner_create(Editor *editor);

/* Lets go of any run, which goes on. */
void runner_destroy(Runner *runner);

/* The same, and it is then as new. */
void runner_forget(Runner *runner);

static inline bool runner_is_active(const Runner *runner)
{
    return runner->phase == PHASE_CHECKING || runner->phase == PHASE_SOLVING;
}

/* Runs the editor's session as it is saved. */
bool runner_start(Runner *runner, int ranks, bool continues, Error *error);

/* Catches up, and says how the run ended if it has. Returns whether anything is new. */
bool runner_poll(Runner *runner);

/* Asks the solver to write a checkpoint and end. */
bool runner_stop(Runner *runner, Error *error);

/* Takes up the last run of the editor's session from its files, whoever started it. */
bool runner_recall(Runner *runner, Error *error);

/* The share of the run that is done, or 0 if that is not known. */
double runner_share_done(const Runner *runner);

/* Whether the editor's session has a checkpoint, and no run is under way. */
bool runner_can_continue(const Runner *runner);

/* Tells how it ended, with the cause, the warnings and the advice. */
void runner_say_end(const Runner *runner);

bool runner_open_post(const char *name, Error *error);

#endif
