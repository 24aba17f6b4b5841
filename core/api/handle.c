#include "api/handle.h"

#include "base/memory.h"
#include "run/run.h"
#include "solve/jump.h"

enum { CHECKPOINT_SECONDS = 600 };

/* The client of the run ------------------------------------------------------------------------ */

/* With NULL for the report, says the text. */
static void tell(Lobatto *handle, const RunReport *report, const char *text)
{
    Progress *progress = &handle->progress;
    char *printed = NULL;
    size_t size = 0;
    progress->stream = handle->log ? open_memstream(&printed, &size) : NULL;
    if (!progress->stream)
        return;
    const bool planned = handle->options.check && handle->planned_ranks > 0;
    progress->ranks = planned ? handle->planned_ranks : handle->comm.size;
    if (report)
        progress_show(progress, report);
    else
        progress_say(progress, text);
    if (fclose(progress->stream) == 0 && size > 0) {
        api_suspend(&handle->state);
        handle->log(handle->log_context, printed);
        api_resume(&handle->state);
    }
    free(printed);
}

static void show(void *context, const RunReport *report)
{
    tell(context, report, NULL);
}

static void say(void *context, const char *text)
{
    tell(context, NULL, text);
}

static bool install(void *context, Session *session, Error *error)
{
    return functions_install(((Lobatto *)context)->functions, session, error);
}

static void attach(void *context, const Simulation *simulation)
{
    functions_attach(((Lobatto *)context)->functions, simulation);
}

static bool initialise(void *context, Simulation *simulation, Error *error)
{
    (void)simulation;
    const Lobatto *handle = context;
    return handle->given.count == 0 || given_fields_apply(&handle->given, handle->nodal, error);
}

static bool sound(void *context, Error *error)
{
    const Lobatto *handle = context;
    return functions_check(handle->functions, &handle->comm, error);
}

static void recorded(void *context, double time, const History *history)
{
    Lobatto *handle = context;
    if (handle->keeps_history)
        rows_add(&handle->rows, time, history);
}

static Request request(void *context)
{
    const Lobatto *handle = context;
    if (!handle->poll)
        return REQUEST_NONE;
    api_suspend(&handle->state);
    const LobattoRequest wish = handle->poll(handle->poll_context);
    api_resume(&handle->state);
    return wish == LOBATTO_CARRY_ON           ? REQUEST_NONE
           : wish == LOBATTO_WRITE_CHECKPOINT ? REQUEST_CHECKPOINT
                                              : REQUEST_STOP;
}

static void leave(void *context, Status status, const char *reason)
{
    Lobatto *handle = context;
    if (!handle->leave)
        return;
    error_failure(&handle->state.error, "%s", reason);
    api_suspend(&handle->state);
    handle->leave(handle->leave_context, (int)status);
    api_resume(&handle->state);
}

/* The object ----------------------------------------------------------------------------------- */

void handle_init(Lobatto *handle)
{
    handle->comm = COMM_SERIAL;
    handle->options.checkpoint_seconds = CHECKPOINT_SECONDS;
    handle->keeps_history = true;
    handle->client = (RunClient){handle,     show,  say,      install, attach,
                                 initialise, sound, recorded, request, leave};
}

void handle_drop_run(Lobatto *handle)
{
    gauges_destroy(handle->gauges);
    nodal_destroy(handle->nodal);
    if (handle->run) {
        run_destroy(handle->run);
        session_destroy(handle->session);
        functions_attach(handle->functions, NULL);
        handle->session = NULL;
    }
    handle->run = NULL;
    handle->nodal = NULL;
    handle->gauges = NULL;
    handle->given_waits = false;
}

void handle_clear(Lobatto *handle)
{
    handle_drop_run(handle);
    session_destroy(handle->session);
    functions_destroy(handle->functions);
    given_fields_clear(&handle->given);
    rows_clear(&handle->rows);
    source_clear(&handle->source);
    comm_destroy(&handle->comm);
    free(handle->checkpoint);
    free(handle->summary);
}

bool handle_need_session(Lobatto *handle, Error *error)
{
    if (!handle->source.name)
        return error_input(error, NULL, 0, "no session is open; call lobatto_open first");
    if (!handle->session)
        handle->session = source_read(&handle->source, &handle->comm, 0, NULL, error);
    return handle->session != NULL;
}

static void adopt_simulation(Lobatto *handle)
{
    handle->nodal = nodal_create(handle->run->simulation);
    handle->gauges = gauges_create(handle->nodal);
}

static bool check_folder(const Lobatto *handle, Error *error)
{
    return comm_agree(&handle->comm, source_check_folder(&handle->source, error), error);
}

static bool prepare(Lobatto *handle, Error *error)
{
    if (handle->run)
        return true;
    if (!handle_need_session(handle, error) || !check_folder(handle, error))
        return false;
    handle->run = run_create(&handle->comm, handle->session, &handle->options, &handle->client);
    if (run_prepare(handle->run, error)) {
        adopt_simulation(handle);
        return true;
    }
    handle_drop_run(handle);
    return false;
}

static bool begin(Lobatto *handle, Error *error)
{
    if (!prepare(handle, error))
        return false;
    if (handle->run->phase != PHASE_PREPARED)
        return true;
    functions_renew(handle->functions);
    if (!check_folder(handle, error) || !run_begin(handle->run, error)) {
        handle_drop_run(handle);
        return false;
    }
    const bool resumed = handle->options.start != START_AFRESH;
    handle->given_waits = resumed && handle->given.count > 0;
    if (resumed && handle->session->settings.transient)
        rows_cut_back(&handle->rows, handle->run->simulation->time);
    else
        rows_clear(&handle->rows);
    return true;
}

/* A checkpoint may hold a mesh that has moved. */
bool handle_need_mesh(Lobatto *handle, Error *error)
{
    return (handle->options.start == START_AFRESH ? prepare : begin)(handle, error);
}

static bool take_given(Lobatto *handle, Error *error)
{
    Run *run = handle->run;
    Simulation *simulation = run->simulation;
    handle->given_waits = false;
    if (!handle->session->settings.transient)
        return given_fields_apply(&handle->given, handle->nodal, error);
    verdict_before_jump(run->verdict);
    Jump *jump = jump_begin(simulation);
    Error second;
    bool ok = given_fields_apply(&handle->given, handle->nodal, error);
    ok = run_is_sound(run, jump_end(jump, ok ? error : &second) && ok, error);
    verdict_after_jump(run->verdict);
    run->dumped = false;
    run->phase = ok ? PHASE_STOPPED : PHASE_FAILED;
    if (ok)
        error_failure(&run->cause, "%s: a field has been written since the last step",
                      handle->session->stem);
    else
        run->cause = *error;
    if (run->under_way)
        given_fields_clear(&handle->given);
    return ok;
}

bool handle_need_state(Lobatto *handle, Error *error)
{
    return begin(handle, error) && (!handle->given_waits || take_given(handle, error));
}

bool handle_need_health(Lobatto *handle, Error *error)
{
    if (!handle_need_state(handle, error))
        return false;
    if (handle->run->phase == PHASE_FAILED)
        return error_input(error, handle->session->stem, 0,
                           "the run has failed; resume from a checkpoint%s. The failure was: %s",
                           handle->session->settings.transient ? "" : ", or change a setting",
                           handle->run->cause.message);
    functions_renew(handle->functions);
    return !handle->run->options.writes || check_folder(handle, error);
}

bool handle_is_under_way(const Lobatto *handle)
{
    return handle->run && handle->run->under_way && handle->session->settings.transient;
}

void handle_start_again(Lobatto *handle)
{
    const Run *run = handle->run;
    if (run && run->under_way && run->phase != PHASE_FAILED) {
        given_fields_keep_all(&handle->given, handle->nodal);
        handle->options.start = START_AFRESH;
    }
    handle_drop_run(handle);
}

bool handle_succeed(Lobatto *handle, Session *session, Error *error)
{
    RunOptions options = handle->run->options;
    options.start = START_SUCCEEDING;
    Run *run = run_create(&handle->comm, session, &options, &handle->client);
    if (!run_succeed(run, handle->run, error)) {
        run_destroy(run);
        session_destroy(session);
        functions_fit(handle->functions, handle->session);
        functions_attach(handle->functions, handle->run->simulation);
        return false;
    }
    handle_drop_run(handle);
    handle->run = run;
    handle->session = session;
    functions_attach(handle->functions, run->simulation);
    adopt_simulation(handle);
    return true;
}
