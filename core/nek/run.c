#include "nek/run.h"

#include <math.h>

#include "base/clock.h"
#include "base/memory.h"
#include "base/path.h"
#include "base/text.h"
#include "mesh/place.h"
#include "nek/footprint.h"
#include "nek/interrupt.h"
#include "nek/keeper.h"
#include "nek/lock.h"
#include "nek/process.h"
#include "nek/progress.h"
#include "physics/keep.h"
#include "results/averages.h"
#include "results/backflow.h"
#include "results/dump.h"
#include "results/history.h"
#include "results/restart.h"
#include "results/set_aside.h"
#include "results/tracks.h"
#include "session/transfer.h"
#include "user/c_routines.h"
#include "usr/usr.h"

typedef struct {
    Simulation *simulation;
    History *history;
    Averages *averages; /* or NULL */
    User *user;         /* or NULL */
    Tracks *tracks;     /* or NULL */
    bool continues, writing;
    Progress progress;
    int dump_count;
    double next_dump_time; /* or infinity */
    Lock *lock;            /* on rank 0 */
    Keeper keeper;
    Interrupts interrupts;
    bool stopped; /* on request, with a checkpoint */
} Run;

static Session *read_session(const Comm *comm, const Options *options, Error *error)
{
    Session *session = session_read(options->name, error);
    bool ok = session != NULL;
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

static void print_notes(const StringList *notes)
{
    for (int k = 0; k < notes->count; k++)
        printf("Note: %s\n", notes->items[k]);
}

static void describe(const Simulation *simulation, int ranks)
{
    const Session *session = simulation->session;
    const RotationAxis *line = &simulation->domain->topology->rotation;
    session_describe(session, stdout);
    if (line->present)
        printf("Periodicity  by a turn about %s%s%s\n",
               place_of_point(session->mesh->dim, line->origin).text,
               session->mesh->dim == 3 ? ", along " : "",
               session->mesh->dim == 3 ? place_of_point(3, line->axis).text : "");
    if (session->user_file)
        printf("Routines     %s\n", session->user_file);
    printf("Memory       about %.0f MB on %d rank%s\n", footprint_estimate(session, ranks) / 1e6,
           ranks, ranks == 1 ? "" : "s");
    print_notes(&session->notes);
    print_notes(&simulation->notes);
    putchar('\n');
    (void)fflush(stdout);
}

/* Dumps fall on the multiples of IOTIME; a step that ends a hair short of one has reached it. */
static void schedule_dump(Run *run)
{
    const Simulation *simulation = run->simulation;
    const double interval = simulation->session->settings.dump_time;
    const double reached = simulation->time + 1e-3 * simulation->preferred_step;
    run->next_dump_time = interval > 0 ? interval * (floor(reached / interval) + 1) : INFINITY;
}

static bool finished(const Run *run)
{
    return simulation_finished(run->simulation) || (run->user && run->user->finished);
}

/* The records of the run itself, beside the simulation's. */
static void keep_run(Run *run, Checkpoint *checkpoint)
{
    const double interval = run->simulation->session->settings.dump_time;
    double schedule[2] = {interval, run->next_dump_time};
    checkpoint_integer(checkpoint, "dump.count", &run->dump_count);
    checkpoint_numbers(checkpoint, "dump.schedule", 2, schedule);
    if (schedule[0] == interval)
        run->next_dump_time = schedule[1];
    history_keep(run->history, checkpoint);
    tracks_keep(run->tracks, checkpoint);
    user_keep(run->user, checkpoint);
    if (run->averages)
        averages_keep(run->averages, checkpoint);
}

/* Comes after the step's other results, so that all it counts on is there. */
static bool write_checkpoint(Run *run, bool asked, Error *error)
{
    Keeper *keeper = &run->keeper;
    const bool durable = asked || keeper_should_force(keeper);
    if (durable) {
        history_force(run->history);
        tracks_force(run->tracks);
    }
    Checkpoint *checkpoint = checkpoint_create(&keeper->comm, keeper->path, error);
    if (!checkpoint)
        return false;
    simulation_keep(run->simulation, checkpoint, error);
    keep_run(run, checkpoint);
    return keeper_commit(keeper, checkpoint, durable, error);
}

static bool secure_step(Run *run, bool dumped, Error *error)
{
    const Simulation *simulation = run->simulation;
    if (!simulation->session->settings.transient)
        return true;
    const Request request = interrupts_poll(
        &run->interrupts, keeper_is_due(&run->keeper) ? REQUEST_CHECKPOINT : REQUEST_NONE);
    if ((dumped || request != REQUEST_NONE) &&
        !write_checkpoint(run, request != REQUEST_NONE, error))
        return false;
    if (request == REQUEST_CHECKPOINT)
        progress_checkpoint(&run->progress);
    if (request != REQUEST_STOP || finished(run))
        return true;
    run->stopped = dumped || dump_write(simulation, 0, error);
    return run->stopped;
}

static bool write_results(Run *run, Error *error)
{
    const Simulation *simulation = run->simulation;
    const Settings *settings = &simulation->session->settings;
    const double start = clock_seconds(), due = run->next_dump_time;
    const bool last = finished(run);
    schedule_dump(run);
    const bool records =
        last || settings->history_steps == 0 || simulation->step % settings->history_steps == 0;
    if (records && !(run->user && run->user->keeps_history) && !history_record(run->history, error))
        return false;
    if (run->tracks && !tracks_follow(run->tracks, records, error))
        return false;
    run->next_dump_time = fmax(run->next_dump_time, due);
    const bool dumps = last || run->next_dump_time > due ||
                       (settings->dump_steps > 0 && simulation->step % settings->dump_steps == 0);
    if (run->averages && !averages_record(run->averages, dumps, error))
        return false;
    if (dumps) {
        if (!dump_write(simulation, run->dump_count + 1, error))
            return false;
        progress_dump(&run->progress, ++run->dump_count);
    }
    const bool ok = secure_step(run, dumps, error);
    run->progress.output_seconds += clock_seconds() - start;
    return ok;
}

static bool solve(Run *run, double began, Error *error)
{
    Simulation *simulation = run->simulation;
    run->progress = progress_begin(simulation, began);
    simulation->listener = run->progress.speaks ? progress_iteration : NULL;
    bool warned = false, ok = !finished(run) || write_results(run, error);
    if (ok && run->tracks && simulation->step == 0)
        ok = tracks_follow(run->tracks, true, error);
    while (ok && !run->stopped && !finished(run)) {
        ok = simulation_step(simulation, run->next_dump_time, error);
        warned = warned || (ok && backflow_warn(simulation));
        if (ok)
            progress_step(&run->progress);
        ok = ok && user_observe(run->user, error) && write_results(run, error);
    }
    progress_close(&run->progress);
    if (run->stopped)
        return error_failure(error,
                             "%s: stopped on request at step %d, time %.9g, with a checkpoint; "
                             "repeat the command with --continue to go on",
                             simulation->session->stem, simulation->step, simulation->time);
    if (ok) {
        progress_summary(&run->progress);
        return true;
    }
    /* Whatever its cause, what goes wrong after the start is a failure of the run. */
    if (simulation->step > 0)
        error->status = STATUS_FAILED;
    Error unsaved;
    if (simulation->motion && simulation->motion->tangled &&
        dump_write(simulation, run->dump_count + 1, &unsaved)) {
        error->status = STATUS_FAILED;
        error_append(error, "\nThe last valid state, at time %.6g, is in %s.fld.", simulation->time,
                     simulation->session->stem);
    } else if (run->dump_count > 0)
        error_append(error, "\nDump %d, the last, is intact.", run->dump_count);
    return false;
}

static bool prepare_results(Run *run, Error *error)
{
    Simulation *simulation = run->simulation;
    run->averages = simulation->session->settings.averages ? averages_create(simulation) : NULL;
    schedule_dump(run);
    if (!run->history)
        run->history = history_create(simulation, error);
    return run->history && tracks_create(simulation, &run->tracks, error);
}

static bool start(Run *run, Session *session, Error *error)
{
    run->dump_count = results_inherited_dumps(session);
    return restart_initialise(run->simulation, &session->notes, error) &&
           user_observe(run->user, error) && check_end_time(run->simulation, error) &&
           simulation_start(run->simulation, error) && prepare_results(run, error);
}

static bool resume(Run *run, Error *error)
{
    Simulation *simulation = run->simulation;
    if (!simulation->session->settings.transient)
        return error_input(error, simulation->session->path, 0,
                           "a steady session has no checkpoints; leave out --continue, and to go "
                           "on from a result name it in the restart section");
    char *note = NULL;
    Checkpoint *checkpoint = keeper_open(&run->keeper, &note, error);
    if (!checkpoint)
        return false;
    if (note)
        simulation_note(simulation, note);
    /* User routines set themselves up at step 0, so they are shown the start once more. */
    StringList *notes = &simulation->notes;
    const bool ok = (!run->user || (restart_initialise(simulation, notes, error) &&
                                    user_observe(run->user, error))) &&
                    simulation_keep(simulation, checkpoint, error) &&
                    checkpoint_sound(checkpoint) && prepare_results(run, error);
    if (ok)
        keep_run(run, checkpoint);
    return checkpoint_close(checkpoint, error) && ok;
}

/* The first change to any result, made only when the run is sure to begin. For rank 0. */
static bool clear_the_way(Run *run, Error *error)
{
    const bool continues = run->continues;
    const Simulation *simulation = run->simulation;
    const char *stem = simulation->session->stem;
    bool moved = false, complete = true;
    if (continues ? !history_cut_back(run->history, &complete, error) ||
                        !tracks_cut_back(run->tracks, &complete, error) ||
                        !results_cut_series(stem, run->dump_count, error)
                  : !results_set_aside(simulation->session, &moved, error))
        return false;
    if (moved)
        printf("The results of the run before are now in " ASIDE_FOLDER "/.\n\n", stem);
    if (!complete)
        printf("Warning: the history or the tracks have lost rows from before the checkpoint.\n");
    if (continues)
        printf("Continuing from step %d, time %.9g.\n\n", simulation->step, simulation->time);
    (void)fflush(stdout);
    return true;
}

/* A user routine may write before the run has begun. Collective. */
static bool begin_writing(void *context, Error *error)
{
    Run *run = context;
    const Comm *comm = &run->simulation->domain->comm;
    const bool cleared = run->writing;
    run->writing = true;
    return cleared || comm_agree(comm, comm->rank > 0 || clear_the_way(run, error), error);
}

static bool load_user_file(Run *run, const Comm *comm, Session *session, const Options *options,
                           Error *error)
{
    if (!session->user_file)
        return true;
    const bool in_c = text_equal(path_extension(session->user_file), ".c");
    run->user = (in_c ? c_routines_create : usr_create)(comm, session, options->build, error);
    if (!run->user)
        return false;
    run->user->output =
        (UserOutput){options->check ? NULL : begin_writing, run, &run->dump_count, &run->history};
    run->user->recalling = options->continues;
    return user_install(run->user, error);
}

static bool set_up(Run *run, const Comm *comm, Session *session, const Options *options,
                   Error *error)
{
    run->keeper = keeper_begin(comm, session->stem, options->checkpoint_seconds);
    const bool locks = comm->rank == 0 && !options->check;
    run->lock = locks ? lock_take(session->stem, error) : NULL;
    if (!comm_agree(comm, !locks || run->lock, error) || !check_memory(comm, session, error) ||
        !load_user_file(run, comm, session, options, error))
        return false;
    process_reserve_work_space();
    run->simulation = simulation_create(comm, session, error);
    return run->simulation && user_attach(run->user, run->simulation, error) &&
           (options->continues ? resume(run, error) && user_resume(run->user, error)
                               : start(run, session, error));
}

/* For rank 0. */
static bool report_readiness(const Run *run, const Options *options, Error *error)
{
    const Simulation *simulation = run->simulation;
    if (options->check && !lock_is_free(simulation->session->stem, error))
        return false;
    if (!options->continues)
        puts("The session is ready to run.");
    else if (finished(run) && !simulation_finished(simulation))
        printf("The user file has ended the run, at step %d, time %.9g.\n", simulation->step,
               simulation->time);
    else if (finished(run))
        printf("The run is complete, at step %d, time %.9g. To go further, raise %s.\n",
               simulation->step, simulation->time,
               simulation->session->settings.end_time != 0 ? "FINTIME" : "NSTEPS");
    else
        printf("The session is ready to continue from step %d, time %.9g.\n", simulation->step,
               simulation->time);
    return true;
}

static bool carry_on(Run *run, const Comm *comm, const Options *options, double began, Error *error)
{
    const Session *session = run->simulation->session;
    if (options->check || (options->continues && finished(run)))
        return comm_agree(comm, comm->rank > 0 || report_readiness(run, options, error), error);
    if (session->settings.transient)
        run->interrupts = interrupts_begin(comm, session->stem);
    return begin_writing(run, error) && solve(run, began, error);
}

bool run_session(const Comm *comm, const Options *options, Error *error)
{
    const double began = clock_seconds();
    Run run = {.continues = options->continues};
    Session *session = read_session(comm, options, error);
    if (session && session->user_file && options->check && options->build == BUILD_IF_CHANGED) {
        if (comm->rank == 0)
            printf("The parameters and switches are sound. The rest depends on %s, a program that "
                   "--check runs only after the word compile or run.\n",
                   session->user_file);
        session_destroy(session);
        return true;
    }
    bool ok = session && set_up(&run, comm, session, options, error);
    if (ok && comm->rank == 0)
        describe(run.simulation,
                 options->check && options->ranks > 0 ? options->ranks : comm->size);
    ok = ok && carry_on(&run, comm, options, began, error);
    interrupts_end(&run.interrupts);
    keeper_end(&run.keeper);
    averages_destroy(run.averages);
    history_destroy(run.history);
    tracks_destroy(run.tracks);
    lock_release(run.lock);
    simulation_destroy(run.simulation);
    user_destroy(run.user);
    session_destroy(session);
    return ok;
}
