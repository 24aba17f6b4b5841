/* What every call of the public library does on its way in and out: it sets the thread up for our
 * arithmetic and our text, puts the caller's settings back, and turns an Error or a lack of memory
 * into a status. */
#ifndef LOBATTO_API_CALL_H
#define LOBATTO_API_CALL_H

#include <fenv.h>
#include <locale.h>
#include <mpi.h>

#include "api/lobatto.h"
#include "base/error.h"
#include "base/memory/rescue.h"

typedef struct ApiCall ApiCall;

/* A public object embeds one, zeroed at first. */
typedef struct {
    Error error;          /* of the latest call */
    LobattoStatus status; /* what a call that fails returns, if not the error's own status */
    ApiCall *call;        /* that is under way, or NULL */
    bool broken;          /* memory ran out in the midst of its work: do not even free its parts */
} ApiState;

struct ApiCall {
    ApiState *state;
    jmp_buf rescue, *outer_rescue;
    fenv_t arithmetic;
    locale_t locale, outer_locale;
    int blas_threads, parallel_levels;
};

/* The body of a public function. `work` is an expression that is true, or fills state->error. */
#define API_RETURN(state, work)                                                                    \
    ApiCall call;                                                                                  \
    if (!api_enter(&call, (state)))                                                                \
        return api_refusal(state);                                                                 \
    if (setjmp(call.rescue))                                                                       \
        return api_leave_without_memory(&call);                                                    \
    return api_leave(&call, (work))

/* For that macro. `state` may be NULL, which is refused. */
bool api_enter(ApiCall *call, ApiState *state);
LobattoStatus api_refusal(const ApiState *state);
LobattoStatus api_leave(ApiCall *call, bool ok);
LobattoStatus api_leave_without_memory(ApiCall *call);

/* These stand round a call of the caller's own function, which gets the caller's settings. */
void api_suspend(const ApiState *state);
void api_resume(const ApiState *state);

/* Refuses a NULL argument by its name. */
bool api_given(const void *argument, const char *name, Error *error);

#endif
