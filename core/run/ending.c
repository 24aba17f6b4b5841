#include "run/ending.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/path.h"
#include "results/field_file.h"
#include "results/set_aside.h"
#include "solve/time_loop.h"
#include "verdict/summary.h"

static void add_progress(cJSON *summary, const Run *run, double memory)
{
    static const char *const work[WORK_KINDS] = {"explicit", "velocity", "pressure", "scalars",
                                                 "mesh"};
    const Simulation *simulation = run->simulation;
    const RunTimes *times = &run->times;
    summary_put_number(summary, "time", simulation->time);
    summary_put_number(summary, "steps",
                       simulation->session->settings.transient ? simulation->step : 0);
    summary_put_number(summary, "rejected_steps", simulation->rejected_steps);
    cJSON_AddBoolToObject(summary, "became_steady", simulation->became_steady);
    summary_put_number(summary, "ranks", simulation->domain->comm.size);
    summary_put_number(summary, "memory", memory);
    cJSON *timings = cJSON_AddObjectToObject(summary, "timings");
    summary_put_number(timings, "total", clock_seconds() - times->began);
    summary_put_number(timings, "setup", times->solving_began - times->began);
    for (int k = 0; k < WORK_KINDS; k++)
        summary_put_number(timings, work[k], simulation->effort[k].seconds);
    summary_put_number(timings, "output", times->output_seconds);
}

static Outcome outcome_of(const Run *run)
{
    if (run->phase == PHASE_FAILED)
        return OUTCOME_FAILED;
    if (run->phase == PHASE_STOPPED || !run->verdict->concluded)
        return OUTCOME_STOPPED;
    return run->verdict->warnings.count > 0 ? OUTCOME_DOUBTFUL : OUTCOME_OK;
}

/* A run that never got under way has no verdict. */
static cJSON *make_summary(const Run *run, bool judged, double memory)
{
    cJSON *summary = summary_begin(outcome_of(run));
    summary_put(summary, "version", summary_text(LOBATTO_VERSION));
    summary_put(summary, "session", summary_text(path_name(run->session->stem)));
    if (run->phase == PHASE_STOPPED || run->phase == PHASE_FAILED)
        summary_put(summary, "message", summary_text(run->cause.message));
    summary_add_verdict(summary, judged || run->writing ? run->verdict : NULL);
    summary_add_history(summary, run->history);
    if (judged)
        add_progress(summary, run, memory);
    summary_add_settings(summary, run->session, run->simulation);
    return summary;
}

/* Takes over `summary`. */
static bool put_in_place(cJSON *summary, const Run *run, bool keep, Error *error)
{
    const char *stem = run->session->stem;
    char *kept = NULL;
    const bool ok = summary_write(stem, summary, keep, &kept, error);
    if (kept)
        run_say(run, "What %s" SUMMARY_ENDING " held before is now in %s.", stem, kept);
    free(kept);
    cJSON_Delete(summary);
    return ok;
}

static bool write_summary(const Run *run, Error *error)
{
    const Comm *comm = run->comm;
    if (!run->options.writes)
        return true;
    const double memory = comm_sum_one(comm, memory_peak());
    return comm_agree(
        comm, comm->rank > 0 || put_in_place(make_summary(run, true, memory), run, false, error),
        error);
}

static void give_warnings(const Run *run)
{
    for (int k = 0; k < run->verdict->warnings.count; k++)
        run_say(run, "Warning: %s", run->verdict->warnings.items[k]);
}

void run_tell_readiness(const Run *run)
{
    const Simulation *simulation = run->simulation;
    if (run->options.start == START_AFRESH)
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
}

void run_end_early(Run *run, const Error *cause)
{
    Error unreported;
    const bool stopped = run->phase == PHASE_STOPPED;
    run->phase = stopped ? PHASE_STOPPED : PHASE_FAILED;
    run->cause = *cause;
    const bool whole = stopped && run->session->settings.transient;
    if (whole ? !verdict_conclude(run->verdict, &unreported) : !stopped)
        verdict_abandon(run->verdict);
    write_summary(run, &unreported);
    if (!stopped)
        give_warnings(run);
}

void run_mark_finished(const Run *run)
{
    if (run->comm->rank == 0 && run->writing && run->options.writes)
        results_mark_finished(run->session->stem);
}

static bool conclude(Run *run, Error *error)
{
    if (!run_is_sound(run, verdict_conclude(run->verdict, error), error)) {
        run_end_early(run, error);
        return false;
    }
    run->phase = PHASE_ENDED;
    run_mark_finished(run);
    return true;
}

bool run_end(Run *run, Error *error)
{
    if (!conclude(run, error))
        return false;
    run_report(run, (RunReport){.event = RUN_SOLVED,
                                .peak_memory = comm_sum_one(run->comm, memory_peak())});
    const bool written = write_summary(run, error);
    run_say(run, "\nVerdict: %s.", outcome_name(outcome_of(run)));
    char *latest = field_latest_path(run->session->stem);
    if (run->options.writes)
        run_say(run, "The result is in %s.", latest);
    free(latest);
    give_warnings(run);
    return written;
}

/* OUTCOME_FAILED if there is no summary. */
static Outcome recorded_outcome(const Run *run)
{
    Error unreported;
    Outcome recorded = OUTCOME_FAILED;
    StringList warnings = {0};
    summary_read(run->session->stem, &recorded, &warnings, &unreported);
    string_list_clear(&warnings);
    return recorded;
}

bool run_recall(Run *run, Error *error)
{
    const Comm *comm = run->comm;
    const bool summed_up =
        comm_any(comm, comm->rank == 0 && recorded_outcome(run) <= OUTCOME_DOUBTFUL);
    run_tell_readiness(run);
    run->writing = true;
    const bool ok = conclude(run, error);
    run->writing = false; /* nothing has been cut back yet */
    if (!ok)
        return false;
    history_measure(run->history);
    if (!summed_up && !write_summary(run, error))
        return false;
    give_warnings(run);
    return true;
}

/* The summary of the results that still stand is kept beside them. */
void run_record_false_start(Run *run, const Error *error)
{
    Error unreported;
    run->phase = PHASE_FAILED;
    run->cause = *error;
    if (run->lock && (error->status == STATUS_FAILED || (run->writing && !run->under_way)))
        put_in_place(make_summary(run, false, 0), run, recorded_outcome(run) != OUTCOME_FAILED,
                     &unreported);
}

char *run_summary(Run *run, Error *error)
{
    const bool has_state = run->session->settings.transient || run->simulation->step > 0;
    if (run->phase == PHASE_GOING && has_state) {
        if (!run_is_sound(run, verdict_conclude(run->verdict, error), error))
            return NULL;
        history_measure(run->history);
    }
    cJSON *summary = make_summary(run, true, comm_sum_one(run->comm, memory_peak()));
    char *printed = cJSON_Print(summary), *text = string_copy(printed ? printed : "");
    cJSON_free(printed);
    cJSON_Delete(summary);
    return text;
}
