#include "run/run.h"

#include <lapacke.h>
#include <string.h>

#include "base/clock.h"
#include "base/memory.h"
#include "base/path.h"
#include "base/shared_file.h"
#include "base/text.h"
#include "models/descriptions.h"
#include "nek5000/usr.h"
#include "results/field_file.h"
#include "results/inputs.h"
#include "results/restart.h"
#include "results/set_aside.h"
#include "results/summary_file.h"
#include "run/ending.h"
#include "run/footprint.h"
#include "session/check/check.h"
#include "session/edit/transfer.h"
#include "session/override.h"
#include "session/read/read.h"
#include "solve/saved_state.h"
#include "solve/set_up.h"
#include "solve/time_loop.h"
#include "user/c_routines.h"

static Session *read_session(const Comm *comm, const RunOptions *options, Error *error)
{
    Session *session = session_read(options->name, model_descriptions(), error);
    bool ok = comm_any(comm, session != NULL) &&
              shared_file_seen(comm, session != NULL, options->name, error);
    if (ok && options->continues)
        session_drop_restarts(session); /* their files may be gone by now */
    for (int k = 0; ok && k < options->assignment_count; k++)
        ok = session_set(session, options->assignments[k], error);
    if (comm_agree(comm, ok && session_check(session, error), error))
        return session;
    session_destroy(session);
    return NULL;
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

static bool prepare_results(Run *run, Error *error)
{
    Simulation *simulation = run->simulation;
    const Session *session = simulation->session;
    run->provenance = provenance_create(session, run->options->continues || run->dump_count > 0);
    run->averages =
        session->settings.averages ? averages_create(simulation, run->provenance) : NULL;
    run->verdict = verdict_create(simulation);
    run_schedule_dump(run);
    if (!run->history)
        run->history = history_create(simulation, error);
    run->tables = model_tables_create(simulation);
    return run->history != NULL;
}

static bool start(Run *run, Session *session, Error *error)
{
    run->dump_count = inputs_last_dump(session, session->stem);
    return restart_initialise(run->simulation, &session->notes, error) &&
           user_observe(run->user, error) && check_end_time(run->simulation, error) &&
           simulation_start(run->simulation, error) && prepare_results(run, error);
}

static bool resume(Run *run, Error *error)
{
    Simulation *simulation = run->simulation;
    char *note = NULL;
    Checkpoint *checkpoint = rotation_open(&run->rotation, &note, error);
    if (!checkpoint)
        return false;
    if (note)
        simulation_note(simulation, note);
    /* User routines set themselves up at step 0, so they are shown the start once more. */
    StringList *notes = &simulation->notes;
    const bool ok = (!run->user || (restart_initialise(simulation, notes, error) &&
                                    user_observe(run->user, error))) &&
                    simulation_checkpoint(simulation, checkpoint, error) &&
                    checkpoint_sound(checkpoint) && prepare_results(run, error);
    if (ok)
        run_checkpoint(run, checkpoint);
    return checkpoint_close(checkpoint, error) && ok;
}

static bool set_aside(const Run *run, Error *error)
{
    const Session *session = run->simulation->session;
    StringList notes = {0};
    const bool ok = results_set_aside(session, &notes, error);
    for (int k = 0; k < notes.count; k++)
        run_say(run, "%s\n", notes.items[k]);
    string_list_clear(&notes);
    return ok && summary_remove(session->stem, error);
}

static bool cut_back(const Run *run, Error *error)
{
    const char *stem = run->simulation->session->stem;
    bool complete = true;
    if (!summary_remove(stem, error) || !history_cut_back(run->history, &complete, error) ||
        !model_tables_cut_back(run->tables, &complete, error) ||
        !results_cut_series(stem, run->dump_count, error))
        return false;
    if (!complete)
        run_say(run, "Note: the history or the tracks have lost rows from before the checkpoint.");
    run_say(run, "Continuing from %s.\n", run_moment(run).text);
    return true;
}

/* The first change to any result, made only when the run is sure to begin. For rank 0. */
static bool clear_the_way(const Run *run, Error *error)
{
    if (!(run->options->continues ? cut_back : set_aside)(run, error))
        return false;
    const char *stem = run->simulation->session->stem;
    char *latest = field_latest_path(stem);
    if (strcmp(latest + strlen(stem), STATE_ENDING) != 0)
        run_say(run,
                "%s" STATE_ENDING " is input and stays as it is; the latest state goes to %s.\n",
                stem, latest);
    free(latest);
    return true;
}

/* A user routine may write before the run has begun. Collective. */
static bool begin_writing(void *context, Error *error)
{
    Run *run = context;
    const Comm *comm = run->comm;
    const bool cleared = run->writing;
    run->writing = true;
    return cleared || comm_agree(comm, comm->rank > 0 || clear_the_way(run, error), error);
}

static void leave(void *context, Status status)
{
    const Run *run = context;
    if (status == STATUS_OK)
        run_mark_finished(run);
    if (run->client->leave)
        run->client->leave(run->client->context, status);
}

static bool load_user_file(Run *run, Session *session, Error *error)
{
    const Comm *comm = run->comm;
    const RunOptions *options = run->options;
    if (!session->user_file)
        return true;
    const bool in_c = text_equal(path_extension(session->user_file), ".c");
    run->user = (in_c ? c_routines_create : usr_create)(comm, session, options->build, error);
    if (!run->user)
        return false;
    run->user->output = (UserOutput){options->check ? NULL : begin_writing, run, &run->dump_count,
                                     &run->history, leave};
    run->user->recalling = options->continues;
    return user_install(run->user, error);
}

static bool set_up(Run *run, Session *session, Error *error)
{
    const Comm *comm = run->comm;
    const RunOptions *options = run->options;
    run->rotation = rotation_begin(comm, session->stem, options->checkpoint_seconds);
    const bool locks = comm->rank == 0 && !options->check;
    run->lock = locks ? lock_take(session->stem, error) : NULL;
    if (!comm_agree(comm, !locks || run->lock, error) ||
        !(options->check || shared_file_try(comm, session->stem, error)) ||
        !check_memory(comm, session, error) || !load_user_file(run, session, error))
        return false;
    reserve_work_space();
    run->simulation = simulation_create(comm, session, error);
    return run->simulation && user_attach(run->user, run->simulation, error) &&
           (options->continues ? resume(run, error) && user_resume(run->user, error)
                               : start(run, session, error));
}

/* For rank 0. */
static bool report_readiness(const Run *run, const RunOptions *options, Error *error)
{
    const Simulation *simulation = run->simulation;
    if (options->check && !lock_is_free(simulation->session->stem, error))
        return false;
    if (!options->continues)
        run_say(run, "The session is ready to run.");
    else if (run_finished(run) && !simulation_finished(simulation))
        run_say(run, "The user file has ended the run, at step %d, time %.9g.", simulation->step,
                simulation->time);
    else if (simulation->became_steady)
        run_say(run,
                "The run became steady at step %d, time %.9g. To go further, lower TOLSTEADY, or "
                "set it to 0.",
                simulation->step, simulation->time);
    else if (run_finished(run))
        run_say(run, "The run is complete, at step %d, time %.9g. To go further, raise %s.",
                simulation->step, simulation->time,
                simulation->session->settings.end_time != 0 ? "FINTIME" : "NSTEPS");
    else
        run_say(run, "The session is ready to continue from %s.", run_moment(run).text);
    return true;
}

static bool carry_on(Run *run, Error *error)
{
    const Comm *comm = run->comm;
    const RunOptions *options = run->options;
    const Session *session = run->simulation->session;
    run->times.solving_began = clock_seconds();
    run_report(run, (RunReport){.event = RUN_SET_UP});
    if (options->check || (options->continues && run_finished(run)))
        return comm_agree(comm, comm->rank > 0 || report_readiness(run, options, error), error) &&
               (options->check || run_recall(run, error));
    run->stop_file = comm->rank == 0 ? stop_file_create(session->stem) : NULL;
    if (!begin_writing(run, error)) {
        if (run->lock && error->status == STATUS_FAILED)
            run_record_false_start(run, session, error);
        return false;
    }
    run->times.solving_began = clock_seconds();
    return run_end(run, run_solve(run, error), error);
}

bool run_session(const Comm *comm, const RunOptions *options, const RunClient *client, Error *error)
{
    Run run = {comm, options, client, .times.began = clock_seconds()};
    Session *session = read_session(comm, options, error);
    if (session && session->user_file && options->check && options->build == BUILD_IF_CHANGED) {
        run_say(&run,
                "The parameters and switches are sound. The rest depends on %s, a program that "
                "--check runs only after the word compile or run.",
                session->user_file);
        session_destroy(session);
        return true;
    }
    bool ok = session && set_up(&run, session, error);
    if (!ok && run.lock && (error->status == STATUS_FAILED || run.writing))
        run_record_false_start(&run, session, error);
    ok = ok && carry_on(&run, error);
    stop_file_destroy(run.stop_file);
    rotation_end(&run.rotation);
    verdict_destroy(run.verdict);
    averages_destroy(run.averages);
    provenance_destroy(run.provenance);
    history_destroy(run.history);
    model_tables_destroy(run.tables);
    lock_release(run.lock);
    simulation_destroy(run.simulation);
    user_destroy(run.user);
    session_destroy(session);
    return ok;
}
