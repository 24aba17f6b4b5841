/* The public functions that make a simulation, open its session and say what is wanted of it. */
#include <math.h>

#include "api/handle.h"
#include "base/memory.h"
#include "base/text_number.h"
#include "run/output.h"
#include "session/override.h"
#include "session/values.h"

Lobatto *lobatto_create(void)
{
    Lobatto *run = calloc(1, sizeof *run);
    if (run)
        handle_init(run);
    return run;
}

/* One whose memory ran out may be half built, so only its lock is given up. */
void lobatto_destroy(Lobatto *run)
{
    if (!run || run->state.call)
        return;
    if (!run->state.broken)
        handle_clear(run);
    else if (run->run)
        lock_release(run->run->lock);
    free(run);
}

const char *lobatto_message(const Lobatto *run)
{
    return run ? run->state.error.message : "there is no simulation; call lobatto_create first";
}

static bool check_unopened(const Lobatto *run, Error *error)
{
    return !run->source.name ||
           error_input(error, run->source.name, 0,
                       "this session is open already; call lobatto_create for another");
}

static bool check_mpi(Error *error)
{
    int started = 0, ended = 0;
    MPI_Initialized(&started);
    MPI_Finalized(&ended);
    return (started && !ended) ||
           error_input(error, NULL, 0, "MPI is not running; call MPI_Init first");
}

static bool use_communicator(Lobatto *run, MPI_Comm communicator, Error *error)
{
    int between_groups = 0;
    if (!check_unopened(run, error) || !check_mpi(error))
        return false;
    if (communicator && communicator != MPI_COMM_NULL)
        MPI_Comm_test_inter(communicator, &between_groups);
    if (!communicator || communicator == MPI_COMM_NULL || between_groups)
        return error_input(error, NULL, 0,
                           "that is no communicator of one group; give one that this rank is in");
    comm_destroy(&run->comm);
    run->comm = comm_create(communicator);
    return true;
}

LobattoStatus lobatto_use_communicator(Lobatto *run, MPI_Comm communicator)
{
    HANDLE_RETURN(run, use_communicator(run, communicator, &run->state.error));
}

LobattoStatus lobatto_use_fortran_communicator(Lobatto *run, int handle)
{
    HANDLE_RETURN(run, check_mpi(&run->state.error) &&
                           use_communicator(run, MPI_Comm_f2c(handle), &run->state.error));
}

static bool open_session(Lobatto *run, const char *name, const char *text, Error *error)
{
    if (!check_unopened(run, error) || !api_given(name, "name", error))
        return false;
    run->source = (Source){string_copy(name), .text = text ? string_copy(text) : NULL};
    run->options.writes = !text;
    if (handle_need_session(run, error)) {
        run->functions = functions_create(&run->state);
        return true;
    }
    source_clear(&run->source);
    return false;
}

LobattoStatus lobatto_open(Lobatto *run, const char *name)
{
    HANDLE_RETURN(run, open_session(run, name, NULL, &run->state.error));
}

LobattoStatus lobatto_open_text(Lobatto *run, const char *name, const char *text)
{
    HANDLE_RETURN(run, api_given(text, "text", &run->state.error) &&
                           open_session(run, name, text, &run->state.error));
}

static bool refuse_late(const Lobatto *run, const char *what, Error *error)
{
    return error_input(error, run->source.name, 0, "%s once steps are taken; do that before", what);
}

static bool choose_files(Lobatto *run, bool writes, Error *error)
{
    if (writes == run->options.writes)
        return true;
    if (writes && handle_is_under_way(run))
        return refuse_late(run, "files cannot be turned on", error);
    run->options.writes = writes;
    if (writes)
        handle_start_again(run);
    else if (run->run)
        run_stop_writing(run->run);
    return true;
}

static bool configure(Lobatto *run, LobattoOption option, int value, Error *error)
{
    static const BuildMode modes[] = {BUILD_IF_CHANGED, BUILD_NEVER, BUILD_ALWAYS};
    if (!run->source.name)
        return handle_need_session(run, error);
    if (value < 0 || (option == LOBATTO_COMPILE && value >= COUNT_OF(modes)))
        return error_input(error, NULL, 0, "option %d cannot be %d; see lobatto.h", option, value);
    switch (option) {
    case LOBATTO_WRITE_FILES:
        return choose_files(run, value, error);
    case LOBATTO_KEEP_HISTORY:
        run->keeps_history = value;
        return true;
    case LOBATTO_CHECKPOINT_SECONDS:
        run->options.checkpoint_seconds = value;
        if (run->run)
            run->run->rotation.interval = value;
        return true;
    case LOBATTO_COMPILE:
        run->options.build = modes[value];
        return true;
    case LOBATTO_REDRAW_PROGRESS:
        run->progress.terminal = value;
        return true;
    case LOBATTO_PLANNED_RANKS:
        run->planned_ranks = value;
        return true;
    case LOBATTO_LOG_RATES:
        run->progress.residuals = value;
        return true;
    case LOBATTO_ADVISE_RANKS:
        run->progress.advises_ranks = value;
        return true;
    }
    return error_input(error, NULL, 0, "there is no option %d; see lobatto.h", option);
}

LobattoStatus lobatto_configure(Lobatto *run, LobattoOption option, int value)
{
    HANDLE_RETURN(run, configure(run, option, value, &run->state.error));
}

/* Settings ------------------------------------------------------------------------------------- */

/* A session that no run has used takes them as it is. */
static bool set_in_place(Lobatto *run, int count, const char *const *assignments, Error *error)
{
    for (int k = 0; k < count; k++) {
        if (session_set(run->session, assignments[k], error))
            continue;
        if (k > 0) {
            session_destroy(run->session);
            run->session = NULL;
        }
        return false;
    }
    return true;
}

static bool set_anew(Lobatto *run, int count, const char *const *assignments, Error *error)
{
    if (handle_is_under_way(run) && !handle_need_health(run, error))
        return false;
    Session *session = source_read(&run->source, &run->comm, count, assignments, error);
    if (!session)
        return false;
    if (handle_is_under_way(run))
        return handle_succeed(run, session, error);
    handle_start_again(run);
    run->session = session;
    return true;
}

static bool set_all(Lobatto *run, int count, const char *const *assignments, Error *error)
{
    if (!handle_need_session(run, error))
        return false;
    if (count <= 0)
        return true;
    if (!api_given(assignments, "assignments", error))
        return false;
    for (int k = 0; k < count; k++)
        if (!api_given(assignments[k], "assignment", error))
            return false;
    if (!(run->run ? set_anew : set_in_place)(run, count, assignments, error))
        return false;
    for (int k = 0; k < count; k++)
        source_add(&run->source, assignments[k]);
    return true;
}

LobattoStatus lobatto_set_all(Lobatto *run, int count, const char *const *assignments)
{
    HANDLE_RETURN(run, set_all(run, count, assignments, &run->state.error));
}

LobattoStatus lobatto_set(Lobatto *run, const char *assignment)
{
    return lobatto_set_all(run, 1, &assignment);
}

static bool set_number(Lobatto *run, const char *key, double value, Error *error)
{
    if (!api_given(key, "key", error))
        return false;
    if (!isfinite(value))
        return error_input(error, NULL, 0, "%s cannot be %g; give a finite number", key, value);
    char number[NUMBER_TEXT_SIZE];
    char *assignment = string_format("%s=%s", key, text_format_number(number, value));
    const bool ok = set_all(run, 1, (const char *[]){assignment}, error);
    free(assignment);
    return ok;
}

LobattoStatus lobatto_set_number(Lobatto *run, const char *key, double value)
{
    HANDLE_RETURN(run, set_number(run, key, value, &run->state.error));
}

static bool evaluate(Lobatto *run, const char *expression, double *value, Error *error)
{
    if (!api_given(expression, "expression", error) || !api_given(value, "value", error) ||
        !handle_need_session(run, error))
        return false;
    Formula *formula = session_compile_request(run->session, expression, 0, 0, NULL, error);
    const bool ok = formula && formula_is_constant(formula, value);
    formula_destroy(formula);
    return ok;
}

LobattoStatus lobatto_evaluate(Lobatto *run, const char *expression, double *value)
{
    HANDLE_RETURN(run, evaluate(run, expression, value, &run->state.error));
}

/* The caller's functions ----------------------------------------------------------------------- */

static bool add_function(Lobatto *run, const FunctionSpec *spec, Error *error)
{
    if (!api_given(spec->field, "field", error) || !handle_need_session(run, error))
        return false;
    if (!spec->function)
        return api_given(NULL, "function", error);
    if (handle_is_under_way(run))
        return refuse_late(run, "a function cannot be given", error);
    if (!functions_add(run->functions, run->session, spec, error))
        return false;
    handle_start_again(run);
    return true;
}

LobattoStatus lobatto_on_source(Lobatto *run, const char *field, LobattoDependence dependence,
                                LobattoValues *function, void *context)
{
    const FunctionSpec spec = {field, NULL, NULL, dependence, function, context};
    HANDLE_RETURN(run, add_function(run, &spec, &run->state.error));
}

LobattoStatus lobatto_on_boundary(Lobatto *run, const char *boundary, const char *field,
                                  const char *kind, LobattoDependence dependence,
                                  LobattoValues *function, void *context)
{
    const FunctionSpec spec = {field, boundary, kind, dependence, function, context};
    HANDLE_RETURN(run, api_given(boundary, "boundary", &run->state.error) &&
                           add_function(run, &spec, &run->state.error));
}

void lobatto_on_log(Lobatto *run, void (*log)(void *context, const char *text), void *context)
{
    if (!run)
        return;
    run->log = log;
    run->log_context = context;
}

void lobatto_on_poll(Lobatto *run, LobattoRequest (*poll)(void *context), void *context)
{
    if (!run)
        return;
    run->poll = poll;
    run->poll_context = context;
}

void lobatto_on_exit(Lobatto *run, void (*handler)(void *context, int status), void *context)
{
    if (!run)
        return;
    run->leave = handler;
    run->leave_context = context;
}

void lobatto_on_mpi_wanted(Lobatto *run, void (*start)(void))
{
    if (run && !run->comm.uses_mpi)
        run->comm.start_mpi = start;
}
