/* One transported field, be it the velocity or a scalar:
 *
 *     capacity (du/dt + c . grad u) = diffusivity laplacian(u) + source.
 *
 * Diffusion is implicit and the rest explicit (see weights.h). A step is transport_begin, then
 * transport_prepare on every batch, transport_solve, and transport_accept. */
#ifndef LOBATTO_PHYSICS_TRANSPORT_H
#define LOBATTO_PHYSICS_TRANSPORT_H

#include "linear/helmholtz_solver.h"
#include "physics/conditions.h"

typedef struct {
    const char *name;
    const Session *session; /* borrowed */
    const Space *space;     /* borrowed */
    int field, components;
    double capacity, diffusivity;
    bool convected;

    /* Whole fields, [level][component]. To save memory and traffic, a step builds the new solution
     * in the oldest level, and its right side in the oldest explicit terms. */
    Vec *u[LEVELS][MAX_COMPONENTS];
    Vec *explicit[LEVELS][MAX_COMPONENTS]; /* local */

    Conditions *conditions;
    Statement sources[MAX_COMPONENTS];
    Vec *fixed_source[MAX_COMPONENTS]; /* local; of those that do not change, once evaluated */
    double buoyancy[MAX_COMPONENTS];   /* force per volume and degree */
    Vec *local;                        /* [point] */

    Helmholtz operators[MAX_COMPONENTS];
    Vec *hoop; /* the radial velocity's extra diagonal */
    HelmholtzSolver *solver;

    Vec square;  /* gathered by transport_prepare */
    double size; /* root mean square at the start of the step */
    SolveReport report;
} Transport;

enum { NEXT = LEVELS - 1 }; /* where the new solution and its right side are built */

/* Collective. */
Transport *transport_create(const Session *session, int field, const Laplacian *laplacian,
                            Error *error);
void transport_destroy(Transport *transport);

/* Makes level 0 continuous, and gives it the boundary values. Collective. */
bool transport_start(Transport *transport, const State *state, Error *error);

/* `ahead` is the state extrapolated to the end of the step. Collective. */
bool transport_begin(Transport *transport, const Weights *weights, const State *ahead,
                     Error *error);

/* The sources per volume, times the mass matrix, are added to out[component][point]. */
void transport_add_sources(Transport *transport, const State *now, int batch, Vec *const *out);

/* Forms the guess and the right side. If the field is convected, the batch of explicit[0] must hold
 * the integrals of c . grad u. */
void transport_prepare(Transport *transport, const Weights *weights, const State *now, int batch);

/* Completes the right side after the last batch. Collective. */
bool transport_end_preparing(Transport *transport, Error *error);

/* `adjust`, if given, may change a batch of the right side just before it is used. Collective. */
bool transport_solve(Transport *transport, void (*adjust)(void *context, int batch), void *context,
                     Error *error);

void transport_accept(Transport *transport);

/* Forget the stage that made level 0, and the one before that. */
void transport_undo_stage(Transport *transport);
void transport_drop_middle_stage(Transport *transport);

/* The error in the field that TOLREL and TOLABS allow the solvers. */
double transport_error_goal(const Transport *transport);

/* True if a solve converged; otherwise explains. */
bool solve_succeeded(const SolveReport *report, const char *name, Error *error);

#endif
