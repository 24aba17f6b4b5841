#include "api/call.h"

#ifdef __SSE3__
#include <pmmintrin.h>
#endif

#include "base/memory.h"

/* Present only if the BLAS and CHOLMOD in use bring them. Our matrices are too small for threads,
 * and ranks have the other cores. */
int openblas_get_num_threads(void) __attribute__((weak));
void openblas_set_num_threads(int count) __attribute__((weak));
int omp_get_max_active_levels(void) __attribute__((weak));
void omp_set_max_active_levels(int levels) __attribute__((weak));

const char *lobatto_version(void)
{
    return LOBATTO_VERSION;
}

int lobatto_api_version(void)
{
    return 100 * LOBATTO_API_MAJOR + LOBATTO_API_MINOR;
}

void lobatto_on_no_memory(void (*handler)(double bytes))
{
    memory_set_handler(handler);
}

/* No traps, a decimal point, and no slow arithmetic on vanishing numbers. */
static void take_thread(ApiCall *call)
{
    call->outer_rescue = memory_set_rescue(&call->rescue);
    call->outer_locale = uselocale(call->locale);
    fegetenv(&call->arithmetic);
    fesetenv(FE_DFL_ENV);
#ifdef __SSE3__
    _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON);
    _MM_SET_DENORMALS_ZERO_MODE(_MM_DENORMALS_ZERO_ON);
#endif
}

static void return_thread(const ApiCall *call)
{
    fesetenv(&call->arithmetic);
    uselocale(call->outer_locale);
    memory_set_rescue(call->outer_rescue);
}

bool api_enter(ApiCall *call, ApiState *state)
{
    if (!state || state->broken)
        return false;
    if (state->call)
        return error_input(&state->error, NULL, 0,
                           "the library was called again on an object that is at work; make such "
                           "calls between steps, and not from a callback or a second thread");
    *call = (ApiCall){.state = state, .locale = newlocale(LC_ALL_MASK, "C", (locale_t)0)};
    state->call = call;
    state->status = LOBATTO_OK;
    take_thread(call);
    call->blas_threads = openblas_get_num_threads ? openblas_get_num_threads() : 1;
    call->parallel_levels = omp_get_max_active_levels ? omp_get_max_active_levels() : 0;
    if (call->blas_threads > 1)
        openblas_set_num_threads(1);
    if (call->parallel_levels > 0)
        omp_set_max_active_levels(0);
    return true;
}

LobattoStatus api_refusal(const ApiState *state)
{
    return state && state->broken ? LOBATTO_FAILED : LOBATTO_BAD_INPUT;
}

LobattoStatus api_leave(ApiCall *call, bool ok)
{
    ApiState *state = call->state;
    if (call->blas_threads > 1)
        openblas_set_num_threads(call->blas_threads);
    if (call->parallel_levels > 0)
        omp_set_max_active_levels(call->parallel_levels);
    return_thread(call);
    if (call->locale)
        freelocale(call->locale);
    state->call = NULL;
    if (ok) {
        state->error.message[0] = '\0';
        return LOBATTO_OK;
    }
    if (state->status != LOBATTO_OK)
        return state->status;
    return state->error.status == STATUS_BAD_INPUT ? LOBATTO_BAD_INPUT : LOBATTO_FAILED;
}

LobattoStatus api_leave_without_memory(ApiCall *call)
{
    call->state->broken = true;
    call->state->status = LOBATTO_FAILED;
    return api_leave(call, error_failure(&call->state->error,
                                         "out of memory; use a smaller problem or more machines"));
}

void api_suspend(const ApiState *state)
{
    return_thread(state->call);
}

void api_resume(const ApiState *state)
{
    take_thread(state->call);
}

bool api_given(const void *argument, const char *name, Error *error)
{
    return argument ||
           error_input(error, NULL, 0, "the argument `%s` is NULL; give it a value", name);
}
