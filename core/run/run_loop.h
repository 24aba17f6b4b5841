/* A run that has been set up: its steps, and the results and checkpoints that fall due. */
#ifndef LOBATTO_RUN_RUN_LOOP_H
#define LOBATTO_RUN_RUN_LOOP_H

#include "base/phrase.h"
#include "results/averages.h"
#include "results/history.h"
#include "results/model_tables.h"
#include "run/checkpoint_rotation.h"
#include "run/client.h"
#include "run/lock.h"
#include "run/stop_file.h"
#include "user/user.h"
#include "verdict/verdict.h"

typedef struct {
    const Comm *comm; /* these three are borrowed */
    const RunOptions *options;
    const RunClient *client;
    Simulation *simulation;
    History *history;
    Verdict *verdict;
    Provenance *provenance;
    Averages *averages; /* or NULL */
    User *user;         /* or NULL */
    ModelTables *tables;
    bool writing; /* the way has been cleared for its results */
    RunTimes times;
    int dump_count;
    double next_dump_time; /* or infinity */
    Lock *lock;            /* on rank 0 */
    CheckpointRotation rotation;
    StopFile *stop_file; /* on rank 0 */
    bool stopped;        /* on request, with a checkpoint */
} Run;

/* These tell the client, on rank 0, and do nothing on the others. The first fills in the rest of
 * the report. */
void run_report(const Run *run, RunReport report);
void run_say(const Run *run, const char *format, ...) PRINTF_LIKE(2, 3);

void run_schedule_dump(Run *run);
bool run_finished(const Run *run);

/* Where the run stands, in words. */
Phrase run_moment(const Run *run);

/* Writes or reads the records of the run itself, beside the simulation's. Collective. */
void run_checkpoint(Run *run, Checkpoint *checkpoint);

/* Goes on to the end, a failure or a request to stop. Collective. */
bool run_solve(Run *run, Error *error);

#endif
