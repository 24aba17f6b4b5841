#include "run/ending.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/path.h"
#include "results/field_file.h"
#include "results/set_aside.h"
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

/* `cause` is why the run stopped or failed, or NULL. */
static cJSON *make_summary(const Run *run, const Session *session, Outcome outcome,
                           const Error *cause)
{
    cJSON *summary = summary_begin(outcome);
    summary_put(summary, "version", summary_text(LOBATTO_VERSION));
    summary_put(summary, "session", summary_text(path_name(session->stem)));
    if (cause)
        summary_put(summary, "message", summary_text(cause->message));
    summary_add_verdict(summary, run->writing ? run->verdict : NULL);
    summary_add_history(summary, run->history);
    return summary;
}

/* Takes over `summary`. */
static bool put_in_place(cJSON *summary, const Run *run, const Session *session, bool keep,
                         Error *error)
{
    char *kept = NULL;
    summary_add_settings(summary, session, run->simulation);
    const bool ok = summary_write(session->stem, summary, keep, &kept, error);
    if (kept)
        run_say(run, "What %s" SUMMARY_ENDING " held before is now in %s.", session->stem, kept);
    free(kept);
    cJSON_Delete(summary);
    return ok;
}

static bool write_summary(const Run *run, Outcome outcome, const Error *cause, Error *error)
{
    const Session *session = run->simulation->session;
    const Comm *comm = &run->simulation->domain->comm;
    const double memory = comm_sum_one(comm, memory_peak());
    bool ok = true;
    if (comm->rank == 0) {
        cJSON *summary = make_summary(run, session, outcome, cause);
        add_progress(summary, run, memory);
        ok = put_in_place(summary, run, session, false, error);
    }
    return comm_agree(comm, ok, error);
}

static void give_warnings(const Run *run)
{
    for (int k = 0; k < run->verdict->warnings.count; k++)
        run_say(run, "Warning: %s", run->verdict->warnings.items[k]);
}

static Outcome outcome_of(const Verdict *verdict)
{
    return verdict->warnings.count > 0 ? OUTCOME_DOUBTFUL : OUTCOME_OK;
}

static bool pass_judgement(const Run *run, Error *error)
{
    give_warnings(run);
    return !run->options->strict || outcome_of(run->verdict) == OUTCOME_OK ||
           error_failure(error, "%s", "");
}

static void end_early(Run *run, const Error *cause)
{
    Error unreported;
    const bool whole = run->stopped && run->simulation->session->settings.transient;
    if (whole ? !verdict_conclude(run->verdict, &unreported) : !run->stopped)
        verdict_abandon(run->verdict);
    write_summary(run, run->stopped ? OUTCOME_STOPPED : OUTCOME_FAILED, cause, &unreported);
    if (!run->stopped)
        give_warnings(run);
}

void run_mark_finished(const Run *run)
{
    if (run->comm->rank == 0 && run->writing)
        results_mark_finished(run->simulation->session->stem);
}

bool run_end(Run *run, bool ok, Error *error)
{
    if (!ok || !verdict_conclude(run->verdict, error)) {
        end_early(run, error);
        return false;
    }
    const Outcome outcome = outcome_of(run->verdict);
    run_mark_finished(run);
    run_report(run, (RunReport){.event = RUN_SOLVED,
                                .peak_memory = comm_sum_one(run->comm, memory_peak())});
    const bool written = write_summary(run, outcome, NULL, error);
    char *latest = field_latest_path(run->simulation->session->stem);
    run_say(run, "\nVerdict: %s.\nThe result is in %s.", outcome_name(outcome), latest);
    free(latest);
    if (!written)
        give_warnings(run);
    return written && pass_judgement(run, error);
}

bool run_recall(Run *run, Error *error)
{
    const Comm *comm = &run->simulation->domain->comm;
    Outcome recorded = OUTCOME_FAILED;
    StringList warnings = {0};
    if (comm->rank == 0)
        summary_read(run->simulation->session->stem, &recorded, &warnings, error);
    string_list_clear(&warnings);
    run->writing = true;
    if (!verdict_conclude(run->verdict, error)) {
        end_early(run, error);
        return false;
    }
    run_mark_finished(run);
    if (!comm_any(comm, recorded <= OUTCOME_DOUBTFUL)) {
        history_measure(run->history);
        if (!write_summary(run, outcome_of(run->verdict), NULL, error))
            return false;
    }
    return pass_judgement(run, error);
}

/* The summary of the results that still stand is kept beside them. */
void run_record_false_start(const Run *run, const Session *session, const Error *error)
{
    Error unreported;
    Outcome recorded = OUTCOME_FAILED;
    StringList warnings = {0};
    summary_read(session->stem, &recorded, &warnings, &unreported);
    string_list_clear(&warnings);
    put_in_place(make_summary(run, session, OUTCOME_FAILED, error), run, session,
                 recorded != OUTCOME_FAILED, &unreported);
}
