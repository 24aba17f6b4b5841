/* A sweep: one run of a session for each combination of some keys' values. */
#ifndef LOBATTO_TOOLS_SWEEP_H
#define LOBATTO_TOOLS_SWEEP_H

#include <signal.h>
#include <sys/types.h>

#include "results/summary_file.h"
#include "session/record.h"

enum { MAX_RUNS = 10000, KEPT_DIGESTS = 251 };

typedef struct {
    char *name;
    StringList values; /* as for --set */
    bool fixed;        /* given by --set: it has one value, and no column */
} Key;

typedef enum { RUN_WAITING, RUN_GOING, RUN_DONE, RUN_FAILED } RunState;

typedef struct Run {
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
    const struct Run *source;  /* from whose result it starts, or NULL */
    char *stale;               /* why the result in its folder does not count, or NULL */
    bool unrecorded; /* kept, although an earlier release made it and did not list its input */
    int stopped_for; /* seconds, from 1, since a signal stopped it; else 0 */
    pid_t process;   /* while going */
    FILE *errors;    /* that process's standard error */
    bool judged;     /* it has a summary, as runs of release 0.1.0 do not */
    Outcome outcome; /* from that */
    StringList warnings;
    int result_count;
    double *results; /* [result_count], the sweep's first columns; NaN where it has none */
} Run;

/* Of a file's content, as it was when last touched. */
typedef struct {
    dev_t device;
    ino_t inode;
    struct timespec touched;
    uint64_t value;
} Digest;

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
    Digest digests[KEPT_DIGESTS];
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

/* The file of a run that has this ending, and a way to replace it. */
char *run_path(const Run *run, const char *ending);
bool run_save(const Run *run, const char *ending, const char *text, Error *error);

/* inputs.c */

/* Before and after each start of nek: together they record what the run has read. */
bool inputs_begin(Sweep *sweep, const Run *run, Error *error);
bool inputs_end(Sweep *sweep, const Run *run, Error *error);

/* NULL if all that is as it was; else says what differs. The caller frees it. */
char *inputs_changed(Sweep *sweep, const Run *run);

/* A file that cannot be read adds nothing; nek will say what is wrong with it. */
unsigned long checksum_add_file(unsigned long sum, const char *path);

/* Whether the file was written, renamed or linked after `mark` was. */
bool file_touched_since(const char *path, const char *mark);

/* folder.c */

/* Gives a run its folder and its session, which starts from the result of its source if it has one.
 * If the folder holds a finished run with the same input, the run is done instead. */
bool sweep_prepare(Sweep *sweep, int index, Error *error);

/* A run that is done, but whose input has changed since, is waiting again. */
void sweep_review(Sweep *sweep, int index);

/* Leaves the mark by which a later sweep knows that the run is finished. */
bool run_mark_done(const Run *run, Error *error);

/* A run that has finished, or whose checkpoint nek refuses, is not continued by a later sweep. */
void run_forget_checkpoint(const Run *run);

/* processes.c */

/* Ends with NULL. */
StringList run_environment(const Run *run);

/* Returns those to wait for. One that is ignored, as SIGHUP is under nohup, stays so. */
sigset_t signals_block(void);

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
