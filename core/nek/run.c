#include "nek/run.h"

#include <math.h>

#include "base/clock.h"
#include "mesh/place.h"
#include "nek/footprint.h"
#include "nek/process.h"
#include "nek/progress.h"
#include "results/averages.h"
#include "results/dump.h"
#include "results/history.h"
#include "results/restart.h"

typedef struct {
    Simulation *simulation;
    History *history;
    Averages *averages; /* or NULL */
    Progress progress;
    int dump_count;
    double next_dump_time; /* or infinity */
} Run;

static Session *read_session(const Comm *comm, const Options *options, Error *error)
{
    Session *session = session_read(options->name, error);
    bool ok = session != NULL;
    for (int k = 0; ok && k < options->assignment_count; k++)
        ok = session_set(session, options->assignments[k], error);
    if (comm_agree(comm, ok && session_check(session, error), error))
        return session;
    session_destroy(session);
    return NULL;
}

/* Ranks may be on several machines, so only one rank's share is held against this one. */
static bool check_memory(const Comm *comm, const Session *session, Error *error)
{
    const double need = footprint_estimate(session, comm->size) / comm->size;
    const double available = process_machine_memory();
    return comm_agree(comm,
                      need < 1.5 * available ||
                          error_input(error, session->path, 0,
                                      "this needs about %.3g GB for each rank, and the machine has "
                                      "%.3g GB; lower NORDER, or use more machines",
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
    printf("Memory      about %.0f MB on %d rank%s\n", footprint_estimate(session, ranks) / 1e6,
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

static bool write_results(Run *run, Error *error)
{
    const Simulation *simulation = run->simulation;
    const Settings *settings = &simulation->session->settings;
    const double start = clock_seconds(), due = run->next_dump_time;
    const bool last = simulation_finished(simulation);
    schedule_dump(run);
    if ((last || settings->history_steps == 0 || simulation->step % settings->history_steps == 0) &&
        !history_record(run->history, error))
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
    run->progress.output_seconds += clock_seconds() - start;
    return true;
}

static bool solve(Run *run, double began, Error *error)
{
    Simulation *simulation = run->simulation;
    run->progress = progress_begin(simulation, began);
    run->averages = simulation->session->settings.averages ? averages_create(simulation) : NULL;
    simulation->listener = run->progress.speaks ? progress_iteration : NULL;
    schedule_dump(run);
    bool ok = !simulation_finished(simulation) || write_results(run, error);
    while (ok && !simulation_finished(simulation)) {
        ok = simulation_step(simulation, run->next_dump_time, error);
        if (ok)
            progress_step(&run->progress);
        ok = ok && write_results(run, error);
    }
    progress_close(&run->progress);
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

static bool set_up(Run *run, const Comm *comm, Session *session, Error *error)
{
    run->simulation =
        check_memory(comm, session, error) ? simulation_create(comm, session, error) : NULL;
    if (!run->simulation || !restart_initialise(run->simulation, &session->notes, error) ||
        !check_end_time(run->simulation, error) || !simulation_start(run->simulation, error))
        return false;
    run->history = history_create(run->simulation, error);
    return run->history != NULL;
}

bool run_session(const Comm *comm, const Options *options, Error *error)
{
    const double began = clock_seconds();
    Run run = {0};
    Session *session = read_session(comm, options, error);
    bool ok = session && set_up(&run, comm, session, error);
    if (ok && comm->rank == 0)
        describe(run.simulation,
                 options->check && options->ranks > 0 ? options->ranks : comm->size);
    if (ok && options->check && comm->rank == 0)
        puts("The session is ready to run.");
    ok = ok && (options->check || solve(&run, began, error));
    averages_destroy(run.averages);
    history_destroy(run.history);
    simulation_destroy(run.simulation);
    session_destroy(session);
    return ok;
}
