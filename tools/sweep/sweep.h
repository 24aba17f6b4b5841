/* A sweep: one run of a session for each combination of some keys' values. */
#ifndef LOBATTO_TOOLS_SWEEP_H
#define LOBATTO_TOOLS_SWEEP_H

#include <sys/types.h>

#include "results/summary_file.h"
#include "session/record.h"

enum { MAX_RUNS = 10000 };

typedef struct {
    char *name;
    StringList values; /* as for --set */
    bool fixed;        /* given by --set: it has one value, and no column */
} Key;

typedef enum { RUN_WAITING, RUN_GOING, RUN_DONE, RUN_FAILED } RunState;

typedef struct {
    char *label;     /* "VISCOS=1/40 NORDER=7" */
    char *folder;    /* within the sweep's */
    char *stem;      /* of its session, as seen from the working directory */
    double *numbers; /* [key]: the values; 1 and 0 for T and F */
    RunState state;
    char *complaint;           /* why it failed */
    bool refused;              /* as bad input */
    unsigned long fingerprint; /* of its input */
    bool has_user_file;        /* whose own variables no checkpoint holds */
    bool continues;            /* from the checkpoint of an interrupted run with that input */
    pid_t process;             /* while going */
    FILE *errors;              /* that process's standard error */
    bool judged;               /* it has a summary, as runs of release 0.1.0 do not */
    Outcome outcome;           /* from that */
    StringList warnings;
    int result_count;
    double *results; /* [result_count], the sweep's first columns; NaN where it has none */
} Run;

typedef struct {
    const char *name; /* of the session */
    int key_count;
    Key *keys; /* [key], in the order in which they are set */
    int jobs, ranks;
    bool chain, fresh, strict;
    char *folder;

    int run_count;
    Run *runs; /* [run]; the last key varies fastest */
    int history_nodes;
    StringList columns; /* of the results */
} Sweep;

/* keys.c */

/* Adds "KEY=V1,V2,FROM:TO:STEP,...", or if `fixed` a "KEY=VALUE" as it stands. */
bool sweep_add_key(Sweep *sweep, const char *argument, bool fixed, Error *error);

/* How many runs lie from one value of a key to its next. */
int sweep_stride(const Sweep *sweep, int key);
const char *sweep_value(const Sweep *sweep, int run, int key);

/* plan.c */

/* Lists the runs and checks their sessions, touching no file. A run whose session is refused has
 * failed from the start; if all are, so does this. */
bool sweep_plan(Sweep *sweep, Error *error);

/* The session with a run's values in it, or NULL. */
Session *sweep_read_session(const Sweep *sweep, int index, Error *error);
void run_fail(Run *run, const Error *error);

/* folder.c */

/* Gives a run its folder and its session, which starts from the result of `source` unless that is
 * NULL. If the folder holds a finished run with the same input, the run is done instead. */
bool sweep_prepare(const Sweep *sweep, int index, const Run *source, Error *error);

/* Leaves the mark by which a later sweep knows that the run is finished. */
bool run_mark_done(const Run *run, Error *error);

/* A run that has finished, or whose checkpoint nek refuses, is not continued by a later sweep. */
void run_forget_checkpoint(const Run *run);

/* jobs.c */

/* Carries out the runs and keeps the summary up to date. Fails if any run does. */
bool sweep_run(Sweep *sweep, Error *error);

/* results.c */

/* Takes the last row of a finished run's history, and its verdict. */
bool sweep_collect(Sweep *sweep, Run *run, Error *error);

/* If NORDER is swept, adds the columns that compare each run with that of the highest order. */
bool sweep_compare_orders(Sweep *sweep, Error *error);

/* "ok", "doubtful" or "failed"; empty if that is not known. */
const char *run_verdict(const Run *run);
double run_result(const Run *run, int column);

/* summary.c */

/* Replaces FOLDER/summary.csv. */
bool sweep_write_summary(const Sweep *sweep, Error *error);

/* The keys, and the result columns from `first` up to `end`, as a table in the terminal. */
void sweep_print_table(const Sweep *sweep, int first, int end, int digits);

#endif
