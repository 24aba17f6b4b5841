/* A model is an optional piece of physics: one folder here, and one row in table.inc.
 *
 * The folder defines a ModelDescription, for the session, and a Model, which names the hooks
 * through which the solver calls it. Any hook may be NULL. Each gets the `state` that `create`
 * returned, works on a whole field or a batch, and is collective unless it takes a batch.
 *
 * A step in time calls, in this order:
 *
 *     limit_step, and then for each of its stages
 *         before_stage, update_properties, the terms, before_flow, after_flow, solve,
 *         supply_velocity, after_stage;
 *     then cfl_rate, and if the step stands, observe.
 *
 * Newton's method for a steady state calls update_properties, the terms and the hooks of the
 * unknowns. */
#ifndef LOBATTO_MODELS_MODEL_H
#define LOBATTO_MODELS_MODEL_H

#include "base/checkpoint.h"
#include "flow/pressure.h"
#include "session/model_description.h"
#include "transport/cfl.h"
#include "transport/effort.h"
#include "transport/fields.h"

/* What a model may use of a simulation. It lives as long as the model, and all is borrowed. */
typedef struct {
    const Session *session;
    Space *space, *fluid; /* the whole mesh, and its fluid part */
    Laplacian *laplacian, *fluid_laplacian;
    FieldRegistry *registry; /* to which a model adds the fields that it stores */
    StringList *notes;       /* for the user */
    Effort *effort;          /* [work] */

    /* These are set once the fields' equations exist. */
    Transport *const *fields;      /* [MAX_TRANSPORTS], NULL where not solved */
    Transport *const *equations;   /* the same in the order in which they are solved; NULL ends */
    Pressure *pressure;            /* if there is flow */
    Cfl *cfl;                      /* if anything is convected, or the mesh moves */
    bool solenoidal;               /* convection is formed as in sem/solenoidal.h */
    Vec *const *strain_invariants; /* SI2 and SI3 at the start of a stage; see uses_strain_rate */
} ModelHost;

/* Where the run stands. */
typedef struct {
    int step; /* the number completed */
    double time;
    double steps[LEVELS]; /* the latest, of which step - j was steps[j] long */
} Clock;

/* One implicit solve of every field: a step, or a part of the first. */
typedef struct {
    const BdfExt *scheme;
    int step;         /* the number completed */
    double frequency; /* of the explicit forces, as in solve/time_scales.h */
} Stage;

/* The fields as a run begins. */
typedef struct {
    double time;
    bool pressure_known; /* from a restart file or PRESOLVE */
    bool restarted;      /* from the first */
} Start;

typedef enum {
    UPDATE_FULLY,   /* at the start, and in a steady solve */
    UPDATE_IN_STEP, /* a property may lag, if it would otherwise swing */
    UPDATE_RESUMED  /* what a checkpoint gave stays as it is */
} PropertyUpdate;

/* What limit_step goes by. */
typedef struct {
    const State *now;
    double last_step;          /* 0 at the start */
    double acceleration_limit; /* in so long, the first forces move the fluid across a spacing */
} StepLimits;

/* Takes a column of the history, which is named OBJECT.QUANTITY. */
typedef struct Columns {
    void (*put)(struct Columns *columns, const char *object, const char *quantity, double value);
} Columns;

/* A text table of a model's own, whose rows begin with the time, to so many digits. */
enum { MODEL_TABLE_DIGITS = 12 };
typedef struct {
    const char *ending; /* of the file's name, after the session's */
    const char *record; /* in a checkpoint, that holds the file's length */
    /* On rank 0. `first` asks for the heading too. */
    void (*write_rows)(const void *state, bool first, FILE *stream);
    void (*rows_written)(void *state); /* on all ranks; may be NULL */
} ModelTable;

typedef struct {
    const ModelDescription *description;

    /* Set-up. A model that has `properties` is created before the fields' equations, which borrow
     * those; any other after them. `create` returns NULL on failure, and `connect` comes once all
     * exist. */
    void *(*create)(const ModelHost *host, Error *error);
    bool (*connect)(void *state, Error *error);
    void (*destroy)(void *state);
    double (*bytes_per_element)(const Session *session); /* that it will need; not collective */
    const char *bars_splitting; /* names it, if the P_N/P_N scheme cannot take it */
    bool uses_strain_rate;

    /* Coefficients. `properties` is asked once for each field, by its rows in the session, on the
     * space that it covers. */
    bool (*properties)(void *state, int field, const Space *space, MaterialFields *material,
                       Error *error);
    bool (*update_properties)(void *state, const State *ahead, PropertyUpdate update, Error *error);

    /* Each is asked once for each field, and returns a term whose `add` is NULL if it has none. An
     * explicit term is extrapolated. An implicit one belongs to a scalar, and acts node by node; a
     * step iterates on it, unless the model can `solve` its fields itself. */
    Term (*explicit_term)(void *state, const Transport *transport);
    Term (*implicit_term)(void *state, const Transport *transport);
    bool (*solve)(void *state, int *iterations, Error *error);

    /* The start, once the fields have their initial and boundary values. A restart file that has
     * positions, x[axis], offers them before that; the hook may spoil them. */
    bool (*take_positions)(void *state, Vec *const *x, Error *error);
    bool (*start)(void *state, const Start *start, Error *error);

    /* A stage. before_flow may add to the velocity's right-hand side, and after_flow correct its
     * NEXT level and the pressure. after_stage also ends the start, with no scheme. */
    bool (*before_stage)(void *state, const Stage *stage, const State *now, Error *error);
    void (*before_flow)(void *state, const BdfExt *scheme);
    bool (*after_flow)(void *state, const BdfExt *scheme, Error *error);
    bool (*after_stage)(void *state, const Stage *stage, Error *error);

    /* Where no flow is solved for, sets the convecting velocity u[axis] from the present fields. */
    void (*supply_velocity)(void *state, Vec *const *u);

    /* The first step of third order rehearses a stage and takes two; see transport.h. */
    void (*undo_stage)(void *state);
    void (*drop_middle_stage)(void *state);

    /* The length of a step. The first two return what they are given, or a correction of it. */
    double (*cfl_rate)(void *state, double cfl_rate); /* the CFL number of a unit step */
    double (*limit_step)(void *state, const StepLimits *limits, double step);
    double (*frequency)(const void *state);       /* the fastest of its explicit terms */
    double (*splitting_error)(const void *state); /* the integral of after_flow's change squared */

    /* True if the last stage failed in a way that no shorter step would cure, with a message that
     * is complete, and left the fields as they were. */
    bool (*halted)(const void *state);

    /* Unknown numbers y of a steady solve, each of which drives the velocity u by a force and is
     * fixed by a constraint c(u) = target, where c is linear. Arrays are [unknown]. */
    int (*unknown_count)(const void *state);
    void (*get_unknowns)(const void *state, double *y);
    void (*set_unknowns)(void *state, const double *y);
    void (*constraints)(const void *state, Vec *const *u, double *values, double *targets);
    void (*add_unit_force)(const void *state, int unknown, Vec *const *force); /* local */

    /* Checkpoints, through which a rejected step is taken back too. `match` states what must not
     * change before the run is continued; it is called with NULL where the model is not in use.
     * `resume` follows the reading of all records. */
    void (*match)(const void *state, Checkpoint *checkpoint);
    void (*checkpoint)(void *state, Checkpoint *checkpoint);
    bool (*resume)(void *state, Error *error);

    /* Results. `observe` follows the start and each step that stands, and changes no field.
     * `history` puts the same columns every time, with values that are alike on all ranks. `warn`
     * adds doubts about the result, each a sentence with its remedy. */
    void (*observe)(void *state, const Clock *clock);
    void (*history)(const void *state, Columns *columns);
    const ModelTable *table;
    void (*warn)(const void *state, StringList *warnings);
} Model;

/* For bytes_per_element: the nodes of an element. */
static inline double model_points(const Session *session)
{
    return integer_power(session->settings.norder, session->mesh->dim);
}

#endif
