#include "run/output.h"

#include <math.h>
#include <string.h>

#include "base/clock.h"
#include "base/memory.h"
#include "results/dump.h"
#include "results/set_aside.h"
#include "results/summary_file.h"
#include "solve/saved_state.h"

/* Dumps fall on the multiples of IOTIME; a step that ends a hair short of one has reached it. */
void run_schedule_dump(Run *run)
{
    const Simulation *simulation = run->simulation;
    const double interval = simulation->session->settings.dump_time;
    const double reached = simulation->time + 1e-3 * simulation->preferred_step;
    run->next_dump_time = interval > 0 ? interval * (floor(reached / interval) + 1) : INFINITY;
}

static bool set_aside(const Run *run, Error *error)
{
    StringList notes = {0};
    const bool ok = results_set_aside(run->session, &notes, error);
    for (int k = 0; k < notes.count; k++)
        run_say(run, "%s\n", notes.items[k]);
    string_list_clear(&notes);
    return ok && summary_remove(run->session->stem, error);
}

static bool cut_back(const Run *run, Error *error)
{
    const char *stem = run->session->stem;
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

/* For rank 0. */
static bool clear_the_way(const Run *run, Error *error)
{
    if (!(run->options.start == START_CONTINUED ? cut_back : set_aside)(run, error))
        return false;
    const char *stem = run->session->stem;
    char *latest = field_latest_path(stem);
    if (strcmp(latest + strlen(stem), STATE_ENDING) != 0)
        run_say(run,
                "%s" STATE_ENDING " is input and stays as it is; the latest state goes to %s.\n",
                stem, latest);
    free(latest);
    return true;
}

bool run_clear_the_way(void *context, Error *error)
{
    Run *run = context;
    const Comm *comm = run->comm;
    if (run->writing || !run->options.writes)
        return true;
    run->writing = true;
    return comm_agree(comm, comm->rank > 0 || clear_the_way(run, error), error);
}

void run_checkpoint(Run *run, Checkpoint *checkpoint)
{
    const double interval = run->session->settings.dump_time;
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

static Checkpoint *begin_checkpoint(Run *run, const char *path, Error *error)
{
    Checkpoint *checkpoint = checkpoint_create(run->comm, path, error);
    if (checkpoint) {
        simulation_checkpoint(run->simulation, checkpoint, error);
        run_checkpoint(run, checkpoint);
    }
    return checkpoint;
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
    Checkpoint *checkpoint = begin_checkpoint(run, rotation->path, error);
    return checkpoint && rotation_commit(rotation, checkpoint, durable, error);
}

bool run_save_state(Run *run, const char *path, Error *error)
{
    if (!path)
        return run_clear_the_way(run, error) && write_checkpoint(run, true, error);
    Checkpoint *checkpoint = begin_checkpoint(run, path, error);
    return checkpoint && checkpoint_commit(checkpoint, NULL, false, error);
}

/* Of any rank's client, the stop file and the clock. */
static Request strongest_request(Run *run)
{
    Request request = run->client->request(run->client->context);
    if (request == REQUEST_NONE && rotation_is_due(&run->rotation))
        request = REQUEST_CHECKPOINT;
    if (run->stop_file && stop_file_found(run->stop_file))
        request = REQUEST_STOP;
    return (Request)comm_max_one(run->comm, fmax(request, run->held_request));
}

bool run_wants_to_stop(void *context)
{
    Run *run = context;
    run->held_request = strongest_request(run);
    return run->held_request == REQUEST_STOP;
}

bool run_secure(Run *run, bool dumped, bool last, Error *error)
{
    const bool writes = run->options.writes;
    const Request request = strongest_request(run);
    run->held_request = REQUEST_NONE;
    if (writes && (dumped || request != REQUEST_NONE) &&
        !write_checkpoint(run, request != REQUEST_NONE, error))
        return false;
    if (writes && request == REQUEST_CHECKPOINT)
        run_report(run, (RunReport){.event = RUN_CHECKPOINTED});
    if (request != REQUEST_STOP || last)
        return true;
    if (writes && !dumped && !dump_write(run->simulation, run->provenance, 0, error))
        return false;
    run->phase = PHASE_STOPPED;
    return true;
}

static bool record(Run *run, Error *error)
{
    run->recorded = true;
    if (!(run->user && run->user->keeps_history)) {
        if (!run->options.writes)
            history_measure(run->history);
        else if (!history_record(run->history, error))
            return false;
        run->client->recorded(run->client->context, run->simulation->time, run->history);
    }
    return !run->options.writes || model_tables_record(run->tables, error);
}

static bool dump(Run *run, Error *error)
{
    run->dumped = true;
    if (!run->options.writes)
        return true;
    if ((run->averages && !averages_save(run->averages, error)) ||
        !dump_write(run->simulation, run->provenance, run->dump_count + 1, error))
        return false;
    run->dump_count++;
    run_report(run, (RunReport){.event = RUN_DUMPED});
    return true;
}

bool run_write_results(Run *run, Error *error)
{
    const Simulation *simulation = run->simulation;
    const Settings *settings = &run->session->settings;
    const double start = clock_seconds(), due = run->next_dump_time;
    const bool last = run_finished(run);
    run_schedule_dump(run);
    run->next_dump_time = fmax(run->next_dump_time, due);
    const bool records =
        last || settings->history_steps == 0 || simulation->step % settings->history_steps == 0;
    const bool dumps = last || run->next_dump_time > due ||
                       (settings->dump_steps > 0 && simulation->step % settings->dump_steps == 0);
    run->recorded = run->dumped = false;
    model_tables_observe(run->tables);
    const bool ok = (!records || record(run, error)) &&
                    (!run->averages || averages_record(run->averages, error)) &&
                    (!dumps || dump(run, error)) &&
                    (!settings->transient || run_secure(run, dumps, last, error));
    run->times.output_seconds += clock_seconds() - start;
    return ok;
}

bool run_write_last_results(Run *run, Error *error)
{
    if (!run->recorded && !record(run, error))
        return false;
    return run->dumped || (dump(run, error) && (!run->session->settings.transient ||
                                                run_secure(run, true, true, error)));
}

void run_stop_writing(Run *run)
{
    run->options.writes = false;
    if (run->user)
        run->user->output.begin = NULL;
    if (run->history)
        history_forget_files(run->history);
    if (run->tables)
        model_tables_forget_files(run->tables);
    averages_destroy(run->averages);
    stop_file_destroy(run->stop_file);
    lock_release(run->lock);
    run->averages = NULL;
    run->stop_file = NULL;
    run->lock = NULL;
}
