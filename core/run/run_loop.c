#include "run/run_loop.h"

#include <math.h>

#include "base/clock.h"
#include "base/memory.h"
#include "results/dump.h"
#include "results/summary_file.h"
#include "run/ending.h"
#include "run/output.h"
#include "solve/time_loop.h"

static bool follow_iteration(void *context, const SteadyReport *report, Error *error)
{
    Run *run = context;
    run_report(run, (RunReport){.event = RUN_ITERATED, .iteration = report});
    return run_secure(run, false, false, error) && run->phase != PHASE_STOPPED;
}

static void explain_stop(const Run *run, Error *error)
{
    error_failure(error, "%s: stopped on request at %s", run->session->stem, run_moment(run).text);
    if (run->options.writes)
        error_append(error, ", with a checkpoint; repeat the command with --continue to go on");
}

static void explain_failure(const Run *run, Error *error)
{
    const Simulation *simulation = run->simulation;
    /* Whatever its cause, what goes wrong after the start is a failure of the run. */
    if (simulation->step > 0 || models_halted(simulation->models))
        error->status = STATUS_FAILED;
    if (!run->options.writes)
        return;
    Error unsaved;
    if (models_halted(simulation->models) &&
        dump_write(simulation, run->provenance, run->dump_count + 1, &unsaved)) {
        char *latest = field_latest_path(run->session->stem);
        error_append(error, "\nThe last valid state, at time %.6g, is in %s.", simulation->time,
                     latest);
        free(latest);
    } else if (run->dump_count > 0)
        error_append(error, "\nDump %d, the last, is intact.", run->dump_count);
}

/* Returns false. */
static bool halt(Run *run, Error *error)
{
    const bool stopped = run->phase == PHASE_STOPPED;
    run_report(run, (RunReport){.event = RUN_HALTED});
    (stopped ? explain_stop : explain_failure)(run, error);
    run_end_early(run, error);
    if (stopped && !run->session->settings.transient)
        run->simulation->step = 0; /* its one step is to be taken again, from the latest iterate */
    return false;
}

/* The results are touched only now that the run is sure to begin. */
static bool get_under_way(Run *run, Error *error)
{
    const Comm *comm = run->comm;
    Simulation *simulation = run->simulation;
    const bool writes = run->options.writes, judged = run->phase != PHASE_GOING;
    simulation->listener = follow_iteration;
    simulation->wants_to_stop = run_wants_to_stop;
    simulation->listener_context = run;
    run->phase = PHASE_GOING;
    if (run->under_way)
        return !judged || !writes ||
               comm_agree(comm, comm->rank > 0 || summary_remove(run->session->stem, error),
                          error) ||
               halt(run, error);
    run->under_way = true;
    run->stop_file = writes && comm->rank == 0 ? stop_file_create(run->session->stem) : NULL;
    if (!run_clear_the_way(run, error)) {
        run_record_false_start(run, error);
        return false;
    }
    run->times.solving_began = clock_seconds();
    if (run_finished(run))
        return run_write_results(run, error) || halt(run, error);
    if (simulation->step > 0)
        return true;
    model_tables_observe(run->tables);
    return !writes || model_tables_record(run->tables, error) || halt(run, error);
}

static bool take_step(Run *run, double until, Error *error)
{
    const double stop = fmin(until, run->next_dump_time);
    const bool ok =
        simulation_step(run->simulation, stop, error) && verdict_follow(run->verdict, error);
    if (!run_is_sound(run, ok, error))
        return false;
    run_report(run, (RunReport){.event = RUN_STEPPED});
    return user_observe(run->user, error) && run_write_results(run, error) &&
           run->phase != PHASE_STOPPED;
}

/* A sum of equal steps may fall short of a time by round-off. */
static bool has_reached(const Simulation *simulation, double time)
{
    return simulation->session->settings.transient &&
           simulation->time >= time - 1e-6 * simulation->preferred_step;
}

/* --continue on a run that is complete leaves its results as they are. */
static bool is_recalled(const Run *run)
{
    return !run->under_way && run->options.start == START_CONTINUED && run_finished(run);
}

bool run_advance(Run *run, double until, bool once, Error *error)
{
    if (is_recalled(run) || (run->under_way && run_finished(run)))
        return true;
    if (!get_under_way(run, error))
        return false;
    for (bool more = true; more && !run_finished(run) && !has_reached(run->simulation, until);
         more = !once)
        if (!take_step(run, until, error))
            return halt(run, error);
    return true;
}

bool run_finish(Run *run, Error *error)
{
    if (run->phase == PHASE_ENDED)
        return true;
    if (is_recalled(run))
        return run_recall(run, error);
    if (!get_under_way(run, error))
        return false;
    if (!run_write_last_results(run, error))
        return halt(run, error);
    run_report(run, (RunReport){.event = RUN_HALTED});
    return run_end(run, error);
}
