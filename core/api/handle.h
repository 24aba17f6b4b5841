/* The object behind a Lobatto: a session, the caller's wishes, and a run that is made from them
 * when it is first needed, and again when they change. All calls are collective. */
#ifndef LOBATTO_API_HANDLE_H
#define LOBATTO_API_HANDLE_H

#include "api/functions.h"
#include "api/gauges.h"
#include "api/rows.h"
#include "api/source.h"
#include "run/progress.h"
#include "run/state.h"

struct Lobatto {
    ApiState state; /* first, so that a NULL object has a NULL state */
    Comm comm;
    Source source;
    RunOptions options;
    char *checkpoint; /* that the options borrow */
    bool keeps_history;
    int planned_ranks;
    Functions *functions;

    void (*log)(void *context, const char *text);
    LobattoRequest (*poll)(void *context);
    void (*leave)(void *context, int status);
    void *log_context, *poll_context, *leave_context;
    Progress progress;
    RunClient client;

    Session *session; /* the run's; or with no run, one that is unused, or NULL */
    Run *run;         /* or NULL */
    Nodal *nodal;     /* these two come and go with its simulation */
    Gauges *gauges;

    /* Fields that the caller has written. They are kept until a step is taken from them. */
    GivenFields given;
    bool given_waits; /* the run has begun, and does not have them yet */
    int solved_step;  /* at which lobatto_solve last ended, or 0 */
    Rows rows;
    char *summary;
};

/* API_RETURN for a function of a Lobatto, which may be NULL. */
#define HANDLE_RETURN(handle, work) API_RETURN((ApiState *)(handle), work)

void handle_init(Lobatto *handle);
void handle_clear(Lobatto *handle);

/* Each of these makes sure of more than the one before: that a session is open; that the run has a
 * simulation with its mesh in place; that this has its state; and that it can take a step. */
bool handle_need_session(Lobatto *handle, Error *error);
bool handle_need_mesh(Lobatto *handle, Error *error);
bool handle_need_state(Lobatto *handle, Error *error);
bool handle_need_health(Lobatto *handle, Error *error);

/* Whether steps have been taken that a new run could not repeat from the same start. */
bool handle_is_under_way(const Lobatto *handle);

/* Drops the run, so that the next is made from the same start. If a steady solve has been made,
 * its fields are that start. */
void handle_start_again(Lobatto *handle);

/* Drops the run and all that it has found. */
void handle_drop_run(Lobatto *handle);

/* Puts a run of `session`, which it takes over, in the place of the one that is under way. */
bool handle_succeed(Lobatto *handle, Session *session, Error *error);

#endif
