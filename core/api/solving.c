/* The public functions that take a simulation through its run. */
#include <math.h>

#include "api/handle.h"
#include "base/memory.h"
#include "run/ending.h"
#include "run/output.h"
#include "run/rank_count.h"
#include "run/run.h"
#include "run/run_loop.h"
#include "solve/time_loop.h"

LobattoStatus lobatto_start(Lobatto *run)
{
    HANDLE_RETURN(run, handle_need_state(run, &run->state.error));
}

static bool check(Lobatto *run, Error *error)
{
    if (!handle_need_session(run, error))
        return false;
    if (run->run)
        return error_input(error, run->source.name, 0,
                           "the simulation is set up already; call lobatto_check before that");
    RunOptions options = run->options;
    options.check = run->options.check = true;
    options.writes = false;
    run->run = run_create(&run->comm, run->session, &options, &run->client);
    const GivenFields given = run->given; /* they wait for the run itself */
    run->given = (GivenFields){0};
    const bool ok = run_check(run->run, error);
    run->given = given;
    run->options.check = false;
    handle_drop_run(run);
    return ok;
}

LobattoStatus lobatto_check(Lobatto *run)
{
    HANDLE_RETURN(run, check(run, &run->state.error));
}

static bool suggest_ranks(Lobatto *run, int *ranks, Error *error)
{
    if (!handle_need_session(run, error))
        return false;
    *ranks = rank_count_suggest(run->session);
    return true;
}

LobattoStatus lobatto_suggest_ranks(Lobatto *run, int *ranks)
{
    HANDLE_RETURN(run, suggest_ranks(run, ranks, &run->state.error));
}

/* A steady solve that fails is tried again from the same fields. */
static bool advance(Lobatto *run, double until, bool once, Error *error)
{
    const bool ok = run_advance(run->run, until, once, error);
    if (handle_is_under_way(run))
        given_fields_clear(&run->given);
    if (!ok && run->run->phase == PHASE_STOPPED)
        run->state.status = LOBATTO_STOPPED;
    return ok;
}

static bool refuse_step(const Lobatto *run, Error *error)
{
    const Simulation *simulation = run->run->simulation;
    const Settings *settings = &run->session->settings;
    if (!settings->transient)
        return error_input(error, run->session->stem, 0,
                           "the steady state has been found; change a setting to solve again");
    return error_input(error, run->session->stem, 0, "the run has ended at %s; %s",
                       run_moment(run->run).text,
                       !simulation_finished(simulation) ? "its user file has asked for that"
                       : simulation->became_steady      ? "to go further, set TOLSTEADY to 0"
                       : settings->end_time != 0        ? "to go further, raise FINTIME"
                                                        : "to go further, raise NSTEPS");
}

static bool step(Lobatto *run, Error *error)
{
    return handle_need_health(run, error) &&
           (run_finished(run->run) ? refuse_step(run, error) : advance(run, INFINITY, true, error));
}

LobattoStatus lobatto_step(Lobatto *run)
{
    HANDLE_RETURN(run, step(run, &run->state.error));
}

static bool advance_to(Lobatto *run, double time, Error *error)
{
    if (!handle_need_health(run, error))
        return false;
    const Simulation *simulation = run->run->simulation;
    if (!run->session->settings.transient)
        return error_input(error, run->session->stem, 0,
                           "a steady problem has no time to advance in; solve it, or set IFTRAN=T");
    if (!(time >= simulation->time - simulation->steps[0]))
        return error_input(error, run->session->stem, 0,
                           "the run is at time %.9g, and cannot go back to %.9g; give a later "
                           "time, or resume from a checkpoint",
                           simulation->time, time);
    if (run_finished(run->run) && time > simulation->time + 1e-6 * simulation->steps[0] &&
        isfinite(time))
        return refuse_step(run, error);
    return advance(run, time, false, error);
}

LobattoStatus lobatto_advance(Lobatto *run, double time)
{
    HANDLE_RETURN(run, advance_to(run, time, &run->state.error));
}

static bool finish(Lobatto *run, Error *error)
{
    if (!run->session->settings.transient && !run_finished(run->run))
        return error_input(error, run->session->stem, 0,
                           "the steady state has not been found yet; call lobatto_solve");
    if (!run_finish(run->run, error))
        return false;
    const StringList *warnings = &run->run->verdict->warnings;
    if (warnings->count == 0)
        return true;
    run->state.status = LOBATTO_DOUBTFUL;
    error_failure(error, "%s", warnings->items[0]);
    for (int k = 1; k < warnings->count; k++)
        error_append(error, "\n%s", warnings->items[k]);
    return false;
}

LobattoStatus lobatto_finish(Lobatto *run)
{
    HANDLE_RETURN(run,
                  handle_need_health(run, &run->state.error) && finish(run, &run->state.error));
}

/* The result of an unsteady run must not pass for that of values which came after its end. */
static bool check_not_outdated(const Lobatto *run, Error *error)
{
    const Run *present = run->run;
    const bool repeated = handle_is_under_way(run) && run_finished(present) &&
                          run->solved_step == present->simulation->step;
    if (!repeated || (present->phase == PHASE_ENDED && !functions_any(run->functions)))
        return true;
    return error_input(error, run->session->stem, 0,
                       "the run has been solved to its end, at %s, so new values would have no "
                       "effect; raise %s to go on, or make a new simulation to begin again",
                       run_moment(present).text,
                       run->session->settings.end_time != 0 ? "FINTIME" : "NSTEPS");
}

static bool solve(Lobatto *run, Error *error)
{
    /* The caller's functions may give other values than they did for the last steady state. */
    if (lobatto_is_steady(run) && lobatto_is_finished(run) && functions_any(run->functions))
        handle_start_again(run);
    if (!handle_need_health(run, error) || !check_not_outdated(run, error) ||
        !advance(run, INFINITY, false, error))
        return false;
    const bool ok = finish(run, error);
    if (run->run->phase == PHASE_ENDED)
        run->solved_step = run->run->simulation->step;
    return ok;
}

LobattoStatus lobatto_solve(Lobatto *run)
{
    HANDLE_RETURN(run, solve(run, &run->state.error));
}

/* NULL until the run has its state. */
static const Simulation *begun(const Lobatto *run)
{
    return run && !run->state.broken && run->run && run->run->phase >= PHASE_GOING
               ? run->run->simulation
               : NULL;
}

int lobatto_is_finished(const Lobatto *run)
{
    return begun(run) && run->run->phase != PHASE_FAILED && run_finished(run->run);
}

int lobatto_is_steady(const Lobatto *run)
{
    return run && run->session && !run->session->settings.transient;
}

double lobatto_time(const Lobatto *run)
{
    return begun(run) ? begun(run)->time : 0;
}

int lobatto_step_count(const Lobatto *run)
{
    return begun(run) ? begun(run)->step : 0;
}

static bool summarise(Lobatto *run, const char **json, Error *error)
{
    if (!api_given(json, "json", error) || !handle_need_state(run, error))
        return false;
    free(run->summary);
    *json = run->summary = run_summary(run->run, error);
    return run->summary != NULL;
}

LobattoStatus lobatto_summary(Lobatto *run, const char **json)
{
    HANDLE_RETURN(run, summarise(run, json, &run->state.error));
}

static bool save(Lobatto *run, const char *path, Error *error)
{
    if (!handle_need_health(run, error))
        return false;
    if (!path && !run->run->options.writes)
        return error_input(error, run->session->stem, 0,
                           "this run writes no files of its own; give the checkpoint a path");
    return run_save_state(run->run, path, error);
}

LobattoStatus lobatto_save(Lobatto *run, const char *path)
{
    HANDLE_RETURN(run, save(run, path, &run->state.error));
}

/* A run that is there is not given up for a file that cannot be read. */
static bool resume(Lobatto *run, const char *path, Error *error)
{
    if (!handle_need_session(run, error))
        return false;
    if (run->run || path) {
        CheckpointRotation own = rotation_begin(&run->comm, run->session->stem, 0);
        char *note = NULL;
        Checkpoint *checkpoint =
            path ? checkpoint_open(&run->comm, path, error) : rotation_open(&own, &note, error);
        free(note);
        rotation_end(&own);
        if (!checkpoint || !checkpoint_close(checkpoint, error))
            return false;
    }
    handle_drop_run(run);
    given_fields_clear(&run->given);
    run->solved_step = 0;
    free(run->checkpoint);
    run->options.checkpoint = run->checkpoint = path ? string_copy(path) : NULL;
    run->options.start = path ? START_FROM_FILE : START_CONTINUED;
    return true;
}

LobattoStatus lobatto_resume(Lobatto *run, const char *path)
{
    HANDLE_RETURN(run, resume(run, path, &run->state.error));
}
