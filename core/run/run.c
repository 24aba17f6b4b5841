#include "run/run.h"

#include <lapacke.h>

#include "base/checkpoint/in_hand.h"
#include "base/clock.h"
#include "base/memory.h"
#include "base/path.h"
#include "base/shared_file.h"
#include "base/text.h"
#include "nek5000/usr.h"
#include "results/inputs.h"
#include "results/restart.h"
#include "run/ending.h"
#include "run/footprint.h"
#include "run/output.h"
#include "session/check/check.h"
#include "session/edit/transfer.h"
#include "solve/saved_state.h"
#include "solve/set_up.h"
#include "solve/time_loop.h"
#include "user/c_routines.h"

Run *run_create(const Comm *comm, Session *session, const RunOptions *options,
                const RunClient *client)
{
    Run *run = NEW(Run);
    *run = (Run){comm,
                 client,
                 session,
                 *options,
                 .times.began = clock_seconds(),
                 .rotation = rotation_begin(comm, session->stem, options->checkpoint_seconds)};
    return run;
}

void run_destroy(Run *run)
{
    if (!run)
        return;
    stop_file_destroy(run->stop_file);
    rotation_end(&run->rotation);
    verdict_destroy(run->verdict);
    averages_destroy(run->averages);
    provenance_destroy(run->provenance);
    history_destroy(run->history);
    model_tables_destroy(run->tables);
    lock_release(run->lock);
    simulation_destroy(run->simulation);
    user_destroy(run->user);
    free(run);
}

/* The estimate can be a third too high. */
static bool check_memory(const Comm *comm, const Session *session, Error *error)
{
    const double need = footprint_estimate(session, comm->size) / comm->size;
    const double available = memory_available(comm_machine_size(comm));
    return comm_agree(comm,
                      need < 1.5 * available ||
                          error_input(error, session->path, 0,
                                      "this needs about %.3g GB for each rank, and the machine has "
                                      "%.3g GB for each; lower NORDER, or use more machines",
                                      need / 1e9, available / 1e9),
                      error);
}

/* Has OpenBLAS take its work space while there is room. Under a limit on memory it would later ask
 * for it again and again, for ever. */
static void reserve_work_space(void)
{
    enum { OPENBLAS_BYTES = 129 << 20 };
    free(memory_resize(NULL, OPENBLAS_BYTES, 1));
    LAPACKE_dpotrf(LAPACK_COL_MAJOR, 'L', 1, (double[]){1}, 1);
}

static bool check_end_time(const Simulation *simulation, Error *error)
{
    const Settings *settings = &simulation->session->settings;
    return !settings->transient || settings->end_time == 0 ||
           settings->end_time > simulation->time ||
           error_input(error, simulation->session->path, 0,
                       "the run starts at time %.9g, so FINTIME %.9g leaves nothing to do; raise "
                       "FINTIME, or add TIME=0 to the restart line",
                       simulation->time, settings->end_time);
}

static void leave(void *context, Status status, const char *reason)
{
    const Run *run = context;
    if (status == STATUS_OK)
        run_mark_finished(run);
    run->client->leave(run->client->context, status, reason);
}

static bool install(const Run *run, Error *error)
{
    return comm_agree(run->comm, run->client->install(run->client->context, run->session, error),
                      error);
}

static bool load_user_file(Run *run, Error *error)
{
    Session *session = run->session;
    const RunOptions *options = &run->options;
    if (!session->user_file)
        return true;
    const bool in_c = text_equal(path_extension(session->user_file), ".c");
    run->user = (in_c ? c_routines_create : usr_create)(run->comm, session, options->build, error);
    if (!run->user)
        return false;
    if (run->user->compiled)
        run_say(run, "Compiled %s", session->user_file);
    run->user->output = (UserOutput){options->writes ? run_clear_the_way : NULL, run,
                                     &run->dump_count, &run->history, leave};
    run->user->recalling = options->start != START_AFRESH;
    return install(run, error) && user_install(run->user, error);
}

static bool check_session(const Run *run, Error *error)
{
    if (run->options.start != START_AFRESH)
        session_drop_restarts(run->session); /* their files may be gone by now */
    return install(run, error) && comm_agree(run->comm, session_check(run->session, error), error);
}

/* A run that succeeds another is given its lock. */
static bool claim_name(Run *run, Error *error)
{
    const Comm *comm = run->comm;
    if (!run->options.writes || run->options.start == START_SUCCEEDING)
        return true;
    run->lock = comm->rank == 0 ? lock_take(run->session->stem, error) : NULL;
    return comm_agree(comm, comm->rank > 0 || run->lock, error) &&
           shared_file_try(comm, run->session->stem, error);
}

static bool set_up(Run *run, Error *error)
{
    Session *session = run->session;
    if (!claim_name(run, error) || !check_memory(run->comm, session, error) ||
        !load_user_file(run, error))
        return false;
    reserve_work_space();
    run->simulation = simulation_create(run->comm, session, error);
    if (!run->simulation)
        return false;
    run->client->attach(run->client->context, run->simulation);
    if (!user_attach(run->user, run->simulation, error))
        return false;
    if (run->options.start != START_AFRESH)
        return true;
    run->dump_count = run->options.writes ? inputs_last_dump(session, session->stem) : 0;
    return restart_initialise(run->simulation, &session->notes, error);
}

/* Returns `ok`. */
static bool enter_phase(Run *run, bool ok, RunPhase phase, Error *error)
{
    run->phase = phase;
    if (run_is_sound(run, ok, error))
        return true;
    run_record_false_start(run, error);
    return false;
}

bool run_prepare(Run *run, Error *error)
{
    return enter_phase(run, check_session(run, error) && set_up(run, error), PHASE_PREPARED, error);
}

static bool prepare_results(Run *run, Error *error)
{
    Simulation *simulation = run->simulation;
    const RunStart start = run->options.start;
    run->provenance = provenance_create(
        run->session, start == START_CONTINUED || start == START_SUCCEEDING || run->dump_count > 0);
    provenance_set_start(run->provenance, simulation->time);
    if (run->session->settings.averages && (run->options.writes || run->options.check))
        run->averages = averages_create(simulation, run->provenance);
    run->verdict = verdict_create(simulation);
    run_schedule_dump(run);
    if (!run->history)
        run->history = history_create(simulation, error);
    run->tables = model_tables_create(simulation);
    return run->history != NULL;
}

static bool start_afresh(Run *run, Error *error)
{
    Simulation *simulation = run->simulation;
    return run->client->initialise(run->client->context, simulation, error) &&
           user_observe(run->user, error) && check_end_time(simulation, error) &&
           simulation_start(simulation, error) && prepare_results(run, error);
}

/* Takes over the checkpoint, which may be NULL after a failure. */
static bool resume(Run *run, Checkpoint *checkpoint, Error *error)
{
    Simulation *simulation = run->simulation;
    if (!checkpoint)
        return false;
    /* User routines set themselves up at step 0, so they are shown the start once more. */
    StringList *notes = &simulation->notes;
    const bool ok = (!run->user || (restart_initialise(simulation, notes, error) &&
                                    user_observe(run->user, error))) &&
                    simulation_checkpoint(simulation, checkpoint, error) &&
                    checkpoint_sound(checkpoint) && prepare_results(run, error);
    if (ok)
        run_checkpoint(run, checkpoint);
    if (!checkpoint_close(checkpoint, error) || !ok)
        return false;
    /* What the checkpoint knows of results is of files that this run does not add to. */
    if (run->options.start == START_FROM_FILE || !run->options.writes) {
        run->dump_count = 0;
        history_forget_files(run->history);
        model_tables_forget_files(run->tables);
    }
    return user_resume(run->user, error);
}

static Checkpoint *open_checkpoint(Run *run, Error *error)
{
    if (run->options.start == START_FROM_FILE)
        return checkpoint_open(run->comm, run->options.checkpoint, error);
    char *note = NULL;
    Checkpoint *checkpoint = rotation_open(&run->rotation, &note, error);
    if (note)
        simulation_note(run->simulation, note);
    return checkpoint;
}

bool run_begin(Run *run, Error *error)
{
    const bool ok = run->options.start == START_AFRESH
                        ? start_afresh(run, error)
                        : resume(run, open_checkpoint(run, error), error);
    if (!enter_phase(run, ok, PHASE_GOING, error))
        return false;
    run->times.solving_began = clock_seconds();
    run_report(run, (RunReport){.event = RUN_SET_UP});
    return true;
}

/* The files go on as they were. */
static void take_place(Run *run, Run *before)
{
    const CheckpointRotation unused = run->rotation;
    run->rotation = before->rotation;
    run->lock = before->lock;
    run->stop_file = before->stop_file;
    before->rotation = unused;
    before->lock = NULL;
    before->stop_file = NULL;
    run->phase = before->phase == PHASE_GOING ? PHASE_GOING : PHASE_STOPPED;
    error_failure(&run->cause, "%s: a setting has changed since the last step", run->session->stem);
    run->writing = before->writing;
    run->under_way = true;
    run->recorded = before->recorded;
    run->dumped = before->dumped;
    run->times = before->times;
}

bool run_succeed(Run *run, Run *before, Error *error)
{
    if (!run_prepare(run, error))
        return false;
    Checkpoint *checkpoint = checkpoint_create_in_hand(run->comm);
    simulation_checkpoint(before->simulation, checkpoint, error);
    run_checkpoint(before, checkpoint);
    checkpoint_turn(checkpoint);
    if (!run_is_sound(run, resume(run, checkpoint, error), error))
        return false;
    take_place(run, before);
    run_report(run, (RunReport){.event = RUN_SUCCEEDED});
    return true;
}

bool run_check(Run *run, Error *error)
{
    const Comm *comm = run->comm;
    const Session *session = run->session;
    if (session->user_file && run->options.build == BUILD_IF_CHANGED) {
        if (!check_session(run, error))
            return false;
        run_say(run,
                "The parameters and switches are sound. The rest depends on %s, a program that "
                "--check runs only after the word compile or run.",
                session->user_file);
        return true;
    }
    if (!run_prepare(run, error) || !run_begin(run, error) ||
        !comm_agree(comm, comm->rank > 0 || lock_is_free(session->stem, error), error))
        return false;
    run_tell_readiness(run);
    return true;
}
