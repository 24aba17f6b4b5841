/* What a program gives to the driver of a run, and what it is told in return. */
#ifndef LOBATTO_RUN_CLIENT_H
#define LOBATTO_RUN_CLIENT_H

#include "results/history.h"
#include "user/library.h"
#include "verdict/verdict.h"

/* The strings are borrowed. */
typedef struct {
    const char *name; /* of the session, as in "runs/cavity" */
    int assignment_count;
    const char **assignments; /* [assignment], each "KEY=VALUE" */
    BuildMode build;          /* of the user file */
    bool check;               /* set up, but solve and write nothing */
    bool continues;           /* from the last checkpoint */
    bool strict;              /* a doubtful result is a failure, with an empty message */
    int checkpoint_seconds;   /* the longest time between checkpoints; 0 for no limit */
} RunOptions;

typedef enum {
    RUN_SET_UP,
    RUN_STEPPED,
    RUN_ITERATED, /* towards a steady state */
    RUN_DUMPED,
    RUN_CHECKPOINTED, /* on request or by the clock, and it goes on */
    RUN_HALTED,       /* there will be no more steps, for whatever reason */
    RUN_SOLVED
} RunEvent;

typedef struct {
    double began, solving_began; /* by clock_seconds */
    double output_seconds;
} RunTimes;

/* All is borrowed, for the length of the call. */
typedef struct {
    RunEvent event;
    const Simulation *simulation;
    const History *history;
    const Verdict *verdict;
    RunTimes times;
    int dump_count;
    const SteadyReport *iteration; /* with RUN_ITERATED */
    double peak_memory;            /* with RUN_SOLVED: in bytes, over all ranks */
} RunReport;

/* In order of precedence. A run that is asked to stop writes a checkpoint, and fails. */
typedef enum { REQUEST_NONE, REQUEST_CHECKPOINT, REQUEST_STOP } Request;

/* Any of the functions may be NULL. */
typedef struct {
    void *context;

    /* These two are called on rank 0 alone. A message is for the user, and has no last line end. */
    void (*progress)(void *context, const RunReport *report);
    void (*message)(void *context, const char *text);

    /* Called on every rank after each step or iteration. The strongest request counts. */
    Request (*request)(void *context);

    /* A Fortran user file has called exitt or exitt0, perhaps on this rank alone, and expects the
     * process to end. If this returns, so does that call, and the run then fails. */
    void (*leave)(void *context, Status status);
} RunClient;

#endif
