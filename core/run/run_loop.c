#include "run/run_loop.h"

#include <math.h>
#include <stdarg.h>

#include "base/clock.h"
#include "base/memory.h"
#include "results/dump.h"
#include "solve/saved_state.h"
#include "solve/time_loop.h"

void run_report(const Run *run, RunReport report)
{
    if (run->comm->rank > 0 || !run->client->progress)
        return;
    report.simulation = run->simulation;
    report.history = run->history;
    report.verdict = run->verdict;
    report.times = run->times;
    report.dump_count = run->dump_count;
    run->client->progress(run->client->context, &report);
}

void run_say(const Run *run, const char *format, ...)
{
    if (run->comm->rank > 0 || !run->client->message)
        return;
    va_list values;
    va_start(values, format);
    char *text = string_format_list(format, values);
    va_end(values);
    run->client->message(run->client->context, text);
    free(text);
}

/* Dumps fall on the multiples of IOTIME; a step that ends a hair short of one has reached it. */
void run_schedule_dump(Run *run)
{
    const Simulation *simulation = run->simulation;
    const double interval = simulation->session->settings.dump_time;
    const double reached = simulation->time + 1e-3 * simulation->preferred_step;
    run->next_dump_time = interval > 0 ? interval * (floor(reached / interval) + 1) : INFINITY;
}

bool run_finished(const Run *run)
{
    return simulation_finished(run->simulation) || (run->user && run->user->finished);
}

Phrase run_moment(const Run *run)
{
    const Simulation *simulation = run->simulation;
    return simulation->session->settings.transient
               ? phrase_format("step %d, time %.9g", simulation->step, simulation->time)
               : phrase_format("an iteration short of the steady state");
}

void run_checkpoint(Run *run, Checkpoint *checkpoint)
{
    const double interval = run->simulation->session->settings.dump_time;
    double schedule[2] = {interval, run->next_dump_time};
    checkpoint_integer(checkpoint, "dump.count", &run->dump_count);
    checkpoint_numbers(checkpoint, "dump.schedule", 2, schedule);
    if (schedule[0] == interval)
        run->next_dump_time = schedule[1];
    history_checkpoint(run->history, checkpoint);
    model_tables_checkpoint(run->tables, checkpoint);
    verdict_checkpoint(run->verdict, checkpoint);
    user_checkpoint(run->user, checkpoint);
    if (run->averages)
        averages_checkpoint(run->averages, checkpoint);
}

/* Comes after the step's other results, so that all it counts on is there. */
static bool write_checkpoint(Run *run, bool asked, Error *error)
{
    CheckpointRotation *rotation = &run->rotation;
    const bool durable = asked || rotation_should_force(rotation);
    if (durable) {
        history_force(run->history);
        model_tables_force(run->tables);
    }
    Checkpoint *checkpoint = checkpoint_create(&rotation->comm, rotation->path, error);
    if (!checkpoint)
        return false;
    simulation_checkpoint(run->simulation, checkpoint, error);
    run_checkpoint(run, checkpoint);
    return rotation_commit(rotation, checkpoint, durable, error);
}

/* Of any rank's client, the stop file and the clock. Collective. */
static Request strongest_request(Run *run)
{
    const RunClient *client = run->client;
    Request request = client->request ? client->request(client->context) : REQUEST_NONE;
    if (request == REQUEST_NONE && rotation_is_due(&run->rotation))
        request = REQUEST_CHECKPOINT;
    if (run->stop_file && stop_file_found(run->stop_file))
        request = REQUEST_STOP;
    return (Request)comm_max_one(run->comm, request);
}

/* Writes a checkpoint after a dump or on request, and heeds a stop unless this is the `last`. */
static bool secure(Run *run, bool dumped, bool last, Error *error)
{
    const Request request = strongest_request(run);
    if ((dumped || request != REQUEST_NONE) &&
        !write_checkpoint(run, request != REQUEST_NONE, error))
        return false;
    if (request == REQUEST_CHECKPOINT)
        run_report(run, (RunReport){.event = RUN_CHECKPOINTED});
    if (request != REQUEST_STOP || last)
        return true;
    run->stopped = dumped || dump_write(run->simulation, run->provenance, 0, error);
    return run->stopped;
}

static bool follow_iteration(void *context, const SteadyReport *report, Error *error)
{
    Run *run = context;
    run_report(run, (RunReport){.event = RUN_ITERATED, .iteration = report});
    return secure(run, false, false, error) && !run->stopped;
}

static bool write_results(Run *run, Error *error)
{
    const Simulation *simulation = run->simulation;
    const Settings *settings = &simulation->session->settings;
    const double start = clock_seconds(), due = run->next_dump_time;
    const bool last = run_finished(run);
    run_schedule_dump(run);
    const bool records =
        last || settings->history_steps == 0 || simulation->step % settings->history_steps == 0;
    if (records && !(run->user && run->user->keeps_history) && !history_record(run->history, error))
        return false;
    if (!model_tables_follow(run->tables, records, error))
        return false;
    run->next_dump_time = fmax(run->next_dump_time, due);
    const bool dumps = last || run->next_dump_time > due ||
                       (settings->dump_steps > 0 && simulation->step % settings->dump_steps == 0);
    if (run->averages && !averages_record(run->averages, dumps, error))
        return false;
    if (dumps) {
        if (!dump_write(simulation, run->provenance, run->dump_count + 1, error))
            return false;
        run->dump_count++;
        run_report(run, (RunReport){.event = RUN_DUMPED});
    }
    const bool ok = !settings->transient || secure(run, dumps, last, error);
    run->times.output_seconds += clock_seconds() - start;
    return ok;
}

bool run_solve(Run *run, Error *error)
{
    Simulation *simulation = run->simulation;
    simulation->listener = follow_iteration;
    simulation->listener_context = run;
    bool ok = !run_finished(run) || write_results(run, error);
    if (ok && simulation->step == 0)
        ok = model_tables_follow(run->tables, true, error);
    while (ok && !run->stopped && !run_finished(run)) {
        ok = simulation_step(simulation, run->next_dump_time, error) &&
             verdict_follow(run->verdict, error);
        if (ok)
            run_report(run, (RunReport){.event = RUN_STEPPED});
        ok = ok && user_observe(run->user, error) && write_results(run, error);
    }
    run_report(run, (RunReport){.event = RUN_HALTED});
    if (run->stopped)
        return error_failure(error,
                             "%s: stopped on request at %s, with a checkpoint; repeat the command "
                             "with --continue to go on",
                             simulation->session->stem, run_moment(run).text);
    if (ok)
        return true;
    /* Whatever its cause, what goes wrong after the start is a failure of the run. */
    if (simulation->step > 0)
        error->status = STATUS_FAILED;
    Error unsaved;
    if (models_halted(simulation->models) &&
        dump_write(simulation, run->provenance, run->dump_count + 1, &unsaved)) {
        error->status = STATUS_FAILED;
        char *latest = field_latest_path(simulation->session->stem);
        error_append(error, "\nThe last valid state, at time %.6g, is in %s.", simulation->time,
                     latest);
        free(latest);
    } else if (run->dump_count > 0)
        error_append(error, "\nDump %d, the last, is intact.", run->dump_count);
    return false;
}
