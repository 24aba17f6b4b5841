/* A loaded user file, whatever its language. Its routines stand in for statements: they give each
 * value that they can give and that the session has no statement for.
 *
 * A run calls a language's create, user_install, simulation_create and user_attach, and then
 * user_observe once the fields have their initial values and after every step. To continue, it
 * calls user_observe on the initial values, reads the checkpoint, and calls user_resume. All are
 * collective. */
#ifndef LOBATTO_USER_USER_H
#define LOBATTO_USER_USER_H

#include "results/history.h"
#include "solve/simulation.h"
#include "user/deformation.h"
#include "user/library.h"
#include "user/lobatto_user.h"

typedef enum {
    ASK_DIFFUSIVITY = PROPERTY_DIFFUSIVITY,
    ASK_CAPACITY = PROPERTY_CAPACITY,
    ASK_SOURCE = PROPERTY_SOURCE,
    ASK_INITIAL,
    ASK_BOUNDARY
} Question;

typedef struct {
    LobattoPoint point;
    int node;                   /* in its element */
    const Condition *condition; /* on a boundary */
    double scalars[MAX_SCALARS];
} Site;

/* How a routine may add to the run's results. */
typedef struct {
    bool (*begin)(void *run, Error *error); /* before anything is written; NULL if nothing may be */
    void *run;
    int *dump_count;
    History **history; /* made by whoever needs it first */
    /* For a routine that ends the program. Returns if the program will not have that. */
    void (*leave)(void *run, Status status, const char *reason);
} UserOutput;

typedef struct User User;
typedef struct Binding Binding;

/* A language embeds this as its first member. */
struct User {
    Comm comm;
    Session *session;       /* borrowed */
    Simulation *simulation; /* borrowed, once attached */
    void *library;
    bool compiled;            /* just now, and not found in the cache */
    Deformation *deformation; /* or NULL */
    bool finished;            /* it has asked to end the run */
    bool keeps_history;       /* it records the probes itself */
    bool recalling;           /* it sees a state for the second time, so what it does is dropped */
    const char *hook;         /* the name of its routine for each step, or NULL */
    UserOutput output;
    bool steady_initial; /* its initial values do not depend on the time */

    /* What to call the answer to a question in a message; NULL if no routine answers it. */
    const char *(*routine_for)(const User *user, Question question, int field);
    /* Fills values[MAX_CONDITION_VALUES], which come as zeros. */
    void (*answer)(User *user, Question question, Site *site, double *values);
    bool (*attach)(User *user, Error *error); /* may be NULL */
    bool (*observe)(User *user, Error *error);
    void (*checkpoint)(User *user, Checkpoint *checkpoint); /* may be NULL */
    void (*release)(User *user);                            /* may be NULL */

    Binding *bindings;

    /* One call gives all components, but the solver asks for them one after another. */
    struct {
        const Binding *binding;
        Nodes nodes;
        double time;
        int capacity;
        double (*values)[MAX_CONDITION_VALUES]; /* [node] */
    } latest;
};

/* Puts the routines into the session, and checks that. */
bool user_install(User *user, Error *error);

/* These accept NULL for the user. */
bool user_attach(User *user, Simulation *simulation, Error *error);
bool user_observe(User *user, Error *error);
void user_checkpoint(User *user, Checkpoint *checkpoint);
bool user_resume(User *user, Error *error);
void user_destroy(User *user);

/* Describes one of the nodes, all but its field and run. False for mere padding. */
bool user_site(const User *user, const Nodes *nodes, int node, Site *site);

#endif
