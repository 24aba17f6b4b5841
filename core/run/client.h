/* What a program gives to the driver of a run, and what it is told in return. */
#ifndef LOBATTO_RUN_CLIENT_H
#define LOBATTO_RUN_CLIENT_H

#include "results/history.h"
#include "user/library.h"
#include "verdict/verdict.h"

/* Where the first state comes from. */
typedef enum {
    START_AFRESH,     /* the initial conditions and restart lines */
    START_CONTINUED,  /* the session's last checkpoint; the results are added to */
    START_FROM_FILE,  /* any checkpoint; the results begin anew */
    START_SUCCEEDING, /* another run of this process, with other settings; see run_succeed */
} RunStart;

typedef struct {
    RunStart start;
    const char *checkpoint; /* for START_FROM_FILE; borrowed */
    BuildMode build;        /* of the user file */
    bool check;             /* it is only set up */
    bool writes;            /* results, checkpoints and the lock; never if it is a check */
    int checkpoint_seconds; /* the longest time between checkpoints; 0 for no limit */
} RunOptions;

typedef enum {
    RUN_SET_UP,
    RUN_SUCCEEDED, /* it has taken another's place */
    RUN_STEPPED,
    RUN_ITERATED, /* towards a steady state */
    RUN_DUMPED,
    RUN_CHECKPOINTED, /* on request or by the clock, and it goes on */
    RUN_HALTED,       /* there will be no more steps for now, for whatever reason */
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

typedef struct {
    void *context;

    /* These two are called on rank 0 alone. A message is for the user, and has no last line end. */
    void (*progress)(void *context, const RunReport *report);
    void (*message)(void *context, const char *text);

    /* The rest are called on every rank. This one puts the client's routines into the session,
     * before it is checked and again after a user file has had its turn. */
    bool (*install)(void *context, Session *session, Error *error);
    /* Tells of the simulation, before any of those routines is called. */
    void (*attach)(void *context, const Simulation *simulation);
    /* May replace initial values, for START_AFRESH. Collective. */
    bool (*initialise)(void *context, Simulation *simulation, Error *error);
    /* Comes after the start and each step, whether or not those went well. Fails, in its own words,
     * if one of the client's routines did. Collective. */
    bool (*sound)(void *context, Error *error);
    /* The history has taken a row. */
    void (*recorded)(void *context, double time, const History *history);

    /* Comes after each step or iteration. The strongest request counts. */
    Request (*request)(void *context);

    /* A Fortran user file has called exitt or exitt0, perhaps on this rank alone, and expects the
     * process to end. If this returns, so does that call, and the run then fails. */
    void (*leave)(void *context, Status status, const char *reason);
} RunClient;

#endif
