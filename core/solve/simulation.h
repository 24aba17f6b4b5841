/* A session being solved: its spaces, its fields' equations, its models, and where the run stands.
 * set_up.h makes one, and time_loop.h advances it. */
#ifndef LOBATTO_SOLVE_SIMULATION_H
#define LOBATTO_SOLVE_SIMULATION_H

#include "models/table.h"
#include "sem/convection.h"
#include "solve/runaway.h"
#include "transport/extremes.h"
#include "transport/nonlinear_step.h"
#include "transport/oifs/characteristics.h"

/* One iteration towards a steady state. */
typedef struct {
    int iteration;
    double shift;    /* one over its step in pseudo-time, or 0 */
    double damping;  /* the part of its step that was taken, perhaps 0 */
    double change;   /* the whole step, relative to the fields */
    double residual; /* afterwards, the largest of the fields' */
    int products;    /* of GMRES */
    bool factored;
} SteadyReport;

enum { NOW, AHEAD, MOMENTS };

typedef struct Simulation {
    const Session *session;            /* borrowed */
    const struct Simulation *original; /* of which this is a work space (set_up.h), or NULL */
    StringList notes;                  /* for the user: what was chosen for them */

    /* The whole mesh, and its fluid part; they are the same objects if there are no solids. */
    Domain *domain, *fluid_domain;
    Space *space, *fluid;
    Laplacian *laplacian, *fluid_laplacian;

    Coefficients *coefficients[MAX_TRANSPORTS];
    Transport *fields[MAX_TRANSPORTS];        /* by FieldInfo.index; NULL where not solved */
    Transport *equations[MAX_TRANSPORTS + 1]; /* the same in the order of their places; NULL ends */
    Transport *swirl;         /* one of those, or NULL: the velocity about the axis */
    Transport *potential;     /* the same: that whose flux is the convecting velocity */
    Pressure *pressure;       /* if there is flow */
    bool pressure_known;      /* a restart gave it */
    bool split;               /* the scheme in use */
    bool solenoidal;          /* convection is, as in sem/solenoidal.h */
    NonlinearStep *nonlinear; /* if scalars have terms to iterate on */

    FieldRegistry registry;
    const NamedField *mesh_velocity; /* one of those if the mesh moves, or NULL */
    Models *models;
    ModelHost host; /* what those see of the rest */

    /* The velocity where it convects but is not solved for. */
    Levels given_velocity;
    bool velocity_restarted;

    Vec *invariants[MOMENTS][2]; /* SI2 and SI3, if anything uses them then */
    bool thickening;             /* the viscosity rises with them */

    Convection *convection; /* one of these two, if anything is convected */
    Characteristics *characteristics;
    Cfl *cfl;
    LineMatrix filter;

    int step;
    double start_time, time;
    double steps[LEVELS];      /* the latest, of which step - j was steps[j] long */
    double preferred_step;     /* before any shortening */
    double cfl_rate;           /* the CFL number of a unit step, now */
    double explicit_rate;      /* of the other explicit terms; see time_scales.h */
    double acceleration_limit; /* see StepLimits */
    /* Each field's estimated error from the steps in time: the largest over the run so far, as a
     * share of the field's variation. It varies as the step to the power TORDER. */
    double time_error[MAX_TRANSPORTS];
    int rejected_steps;              /* that were taken again, shorter */
    bool became_steady;              /* to within TOLSTEADY, which ends the march */
    Interval bounds[MAX_TRANSPORTS]; /* see bounds.h */
    /* What IFBOUNDED gave each node per unit of time in the last step, or in the steady state:
     * local integrals, like a source's, that add up to 0. NULL if it never acted.
     */
    Vec *redistributed[MAX_TRANSPORTS];
    double limited[MAX_TRANSPORTS]; /* the root mean square of its change in the last step */
    struct TimeError *estimate;     /* if the run is unsteady */
    struct StepControl *control;    /* if the step follows that estimate */
    struct Checkpoint *snapshot;    /* then, the state before the step */
    struct Settling *settling;      /* if TOLSTEADY is set */
    Watch watch;
    Effort effort[WORK_KINDS];
    /* Hears of each iteration, while the fields hold its result, and may end the solve; or NULL. */
    bool (*listener)(void *context, const SteadyReport *report, Error *error);
    /* Is asked within a long iteration, by all ranks, whether to give that up; or NULL. */
    bool (*wants_to_stop)(void *context);
    void *listener_context; /* of both */
} Simulation;

Clock simulation_clock(const Simulation *simulation);

/* Adds to the notes, taking over `text`. */
void simulation_note(Simulation *simulation, char *text);

/* The present values of the components of the equation with that index, or for FIELD_VELOCITY of
 * whatever velocity there is; NULL if the session has none. */
Vec *const *simulation_field(const Simulation *simulation, int field);

#endif
