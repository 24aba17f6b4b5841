/* A run: a simulation with its results, and where it stands. */
#ifndef LOBATTO_RUN_STATE_H
#define LOBATTO_RUN_STATE_H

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

typedef enum {
    PHASE_NEW,
    PHASE_PREPARED, /* the simulation is there, but its initial values may still be replaced */
    PHASE_GOING,    /* it has begun, and can take a step */
    PHASE_STOPPED,  /* on request; it can go on */
    PHASE_ENDED,    /* with a verdict; it can go on, unless it is finished */
    PHASE_FAILED    /* the fields may hold anything */
} RunPhase;

typedef struct {
    const Comm *comm; /* these three are borrowed */
    const RunClient *client;
    Session *session;
    RunOptions options;
    RunPhase phase;
    Error cause; /* of the stop or the failure */

    Simulation *simulation;
    History *history;
    Verdict *verdict;
    Provenance *provenance;
    Averages *averages; /* or NULL */
    User *user;         /* or NULL */
    ModelTables *tables;

    bool writing;          /* the way has been cleared for its results */
    bool under_way;        /* it has been asked for a step, or for its end */
    bool recorded, dumped; /* the results have the present step */
    RunTimes times;
    int dump_count;
    double next_dump_time; /* or infinity */
    Lock *lock;            /* on rank 0 */
    CheckpointRotation rotation;
    Request held_request; /* made within an iteration, and still to be followed */
    StopFile *stop_file;  /* on rank 0 */
} Run;

/* These tell the client, on rank 0, and do nothing on the others. The first fills in the rest of
 * the report. */
void run_report(const Run *run, RunReport report);
void run_say(const Run *run, const char *format, ...) PRINTF_LIKE(2, 3);

bool run_finished(const Run *run);

/* Where the run stands, in words. */
Phrase run_moment(const Run *run);

/* Returns `ok`, unless one of the client's routines has failed. Collective. */
bool run_is_sound(const Run *run, bool ok, Error *error);

#endif
