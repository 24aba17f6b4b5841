/* One transported field, be it the velocity, the swirl or a scalar:
 *
 *     capacity (du/dt + c . grad u) = div(diffusivity grad u) + source.
 *
 * Diffusion is implicit and the rest explicit (see bdf_ext.h), but for what nonlinear_step.h
 * iterates on. A step makes the calls from
 * transport_begin to transport_accept in the order in which they stand here. */
#ifndef LOBATTO_TRANSPORT_TRANSPORT_H
#define LOBATTO_TRANSPORT_TRANSPORT_H

#include "linear/helmholtz_solver.h"
#include "transport/conditions.h"
#include "transport/sources.h"

/* Whole fields, [level][component]. */
typedef Vec *Levels[LEVELS][MAX_COMPONENTS];

/* The oldest level's storage becomes level 0; LEVELS - 1 turns undo that. */
void levels_rotate(Vec *(*levels)[MAX_COMPONENTS], int turns);
void levels_swap(Vec *(*levels)[MAX_COMPONENTS], int a, int b);

typedef struct {
    const char *name;                 /* in messages and checkpoints */
    const FieldInfo *info;            /* borrowed */
    const Session *session;           /* borrowed */
    const Space *space;               /* borrowed */
    const Coefficients *coefficients; /* borrowed */
    int field, components;            /* the first is its index in the simulation */
    Role role;
    bool convected;
    bool exchanges;           /* it has a model's implicit term, as for an exchange of mass */
    bool iterated, iterating; /* nonlinear_step.h solves its steps; and does so in this stage */
    /* What the last stage made in unit time, beyond the sources and fluxes of its result. */
    double surplus;
    double trace; /* as little of it as this may come from the errors of the fields that drive it */

    /* To save memory and traffic, a step builds the new solution in the oldest level, and its
     * right-hand side in the oldest explicit terms. */
    Levels u;
    Levels terms;      /* explicit, local, and per unit of capacity */
    Levels enthalpies; /* of u, or NULL; if those are convected, the terms are not per capacity */
    Vec *carried[MAX_COMPONENTS]; /* with characteristics, the sum of bdf[j] u_j, each convected */

    Conditions *conditions;
    Sources *sources;

    const char *stress_reason; /* why the stress form is used, or NULL */
    Stress *stress;
    Dilatation *dilatation; /* of an elastic body */
    Vec *losses;            /* local: the material's loss plus the Robin term, if there is a loss */
    Vec *hoop;              /* the extra diagonal of the radial velocity or the swirl */
    Coupled implicit;
    HelmholtzSolver *solver;

    Vec *local[MAX_COMPONENTS]; /* [point] */
    Vec square;                 /* gathered by transport_prepare */
    double size;                /* root mean square at the start of the step */
    double mean, variation;     /* the same about the mean, which for a velocity is taken as 0 */
    SolveReport report;
} Transport;

enum { NEXT = LEVELS - 1 }; /* where the new solution and its right-hand side are built */

/* Collective. */
Transport *transport_create(const Session *session, const FieldInfo *info, const Role *role,
                            Error *error);
void transport_destroy(Transport *transport);

/* Fills a scalar's level 0 with the mean of the values that its boundaries name, if they name any.
 * A search for a steady state then goes the same way in kelvin as in Celsius. Collective. */
void transport_guess_level(Transport *transport, const State *state);

/* Makes level 0 continuous, and if it `imposes` gives it the boundary values. Collective. */
bool transport_start(Transport *transport, const State *state, bool imposes, Error *error);

/* In its place, for levels from a checkpoint, which it leaves as they are. Collective. */
bool transport_resume(Transport *transport, const State *state, Error *error);

/* Makes room for this step's explicit terms. */
void transport_begin(Transport *transport, const BdfExt *scheme);

/* What is convected of a level, [component], from then on: the field or its enthalpy. */
static inline Vec *const *transport_convected(const Transport *transport, int level)
{
    return coefficients_convects_enthalpy(transport->coefficients) ? transport->enthalpies[level]
                                                                   : transport->u[level];
}

/* Forms those terms on one batch, from the state at the start. If `convecting`, the batch of
 * terms[0] holds the integrals of c . grad u from convection_batch. `updated` says that the
 * coefficients have already gone on to the end of the step. */
void transport_form_explicit(Transport *transport, const State *now, int batch, bool convecting,
                             bool updated);

/* Takes in the boundary values and the coefficients at the end of the step. Collective. */
bool transport_look_ahead(Transport *transport, const BdfExt *scheme, const State *ahead,
                          Error *error);

/* Forms the guess and the right-hand side on one batch. */
void transport_prepare(Transport *transport, const BdfExt *scheme, const State *ahead, int batch);

/* Completes the right-hand side after the last batch. Collective. */
bool transport_end_preparing(Transport *transport, Error *error);

/* `adjust`, if given, may change a batch of the right-hand side just before it is used. Collective.
 */
bool transport_solve(Transport *transport, void (*adjust)(void *context, int batch), void *context,
                     Error *error);

/* Collective. */
void transport_accept(Transport *transport);

/* Forget the stage that made level 0, and the one before that. */
void transport_undo_stage(Transport *transport);
void transport_drop_middle_stage(Transport *transport);

/* False for a scalar to whose steady state any constant could be added. */
bool transport_has_level(const Transport *transport);

/* The residual that its solves may leave. */
Accuracy transport_accuracy(const Transport *transport);

/* The error in the field that TOLREL and TOLABS allow the solvers, relative to its variation. */
double transport_error_goal(const Transport *transport);

#endif
