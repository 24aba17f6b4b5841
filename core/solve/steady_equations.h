/* The steady equations of several fields as one system, F(x) = 0:
 *
 *     F = b(x) - H(x) u + D' p   for each field (see transport.c and uzawa.c),
 *     F = -D u                   for the pressure,
 *     F = target - integral u    for the force that drives a given flow rate.
 *
 * A step of length 1 / shift in pseudo-time takes shift * capacity * B (x - anchor) from the first.
 * A vector holds the groups of unknowns end to end, and the pressure less its datum.
 * All calls are collective. */
#ifndef LOBATTO_SOLVE_STEADY_EQUATIONS_H
#define LOBATTO_SOLVE_STEADY_EQUATIONS_H

#include "sem/staggered.h"
#include "solve/simulation.h"
#include "solve/steady_viscosity.h"

enum { MAX_GROUPS = MAX_TRANSPORTS + 1 };

/* A field, or the pressure. */
typedef struct {
    Transport *transport; /* borrowed; NULL for the pressure */
    const Space *space;
    int components, points;
    size_t first, size; /* where it begins in a vector, and the length of a component */
    const Vec *mass;
    const Restriction *restriction;
    const SteadyViscosity *viscosity; /* borrowed, or NULL */
    double magnitude;                 /* what its changes are measured against */
    double difference_step;           /* a change that is small, but is not lost in round-off */
} Group;

typedef struct {
    Simulation *simulation; /* borrowed */
    const Comm *comm;
    int field_count, group_count;
    Group groups[MAX_GROUPS]; /* any velocity is first, and its pressure last */
    bool chained;             /* a prescribed value may depend on the solution */
    size_t size;              /* of a vector; its last entry holds the driving force in lane 0 */

    Pressure *pressure;        /* borrowed, and of the staggered scheme; or NULL */
    const ActiveModel *driver; /* whose unknown drives the flow; or NULL */
    bool without_convection;
    Staggered *staggered;

    double shift;
    const Vec *anchor; /* borrowed */
} Equations;

/* For the `fields` whose bits are set, the others being held. `pressure` is given with the
 * velocity.
 */
Equations *equations_create(Simulation *simulation, uint64_t fields, Pressure *pressure);
void equations_destroy(Equations *equations);

static inline bool equations_convect(const Equations *equations, const Transport *transport)
{
    return transport->convected && !equations->without_convection;
}

/* parts[MAX_COMPONENTS]: a group's components within a vector. */
static inline void group_parts(const Group *group, const Vec *vector, Vec **parts)
{
    for (int c = 0; c < MAX_COMPONENTS; c++)
        parts[c] = (Vec *)vector + group->first + (c < group->components ? c : 0) * group->size;
}

/* The simulation's present fields, as a vector. */
void equations_get(const Equations *equations, Vec *x);

/* Each element's own part of F, which depends on its own copies of the unknowns alone. Fails where
 * a statement cannot be evaluated, or a property is not positive. */
bool equations_local(const Equations *equations, const Vec *x, Vec *f, Error *error);

/* Assembles a local vector, and clears what is prescribed or cannot be met. */
void equations_assemble(const Equations *equations, Vec *f);

/* Makes x continuous, and gives it the boundary values, which may depend on it. */
bool equations_make_continuous(const Equations *equations, Vec *x, Error *error);

/* In a closed domain, takes the mean from the pressure. */
void equations_level(const Equations *equations, Vec *x);

/* For each group, the root mean square of a solution, or of an assembled residual per volume. */
void equations_sizes(const Equations *equations, const Vec *x, double *sizes);
void equations_norms(const Equations *equations, const Vec *f, double *norms);

/* As the sizes, but a temperature's or a scalar's is taken about its mean. */
void equations_variations(const Equations *equations, const Vec *x, double *variations);

/* How fast diffusion and convection at the present speed even out a field over the whole domain. */
double equations_rate(const Equations *equations, const Group *group);

/* An approximate inverse of -dF/dx, apart from the driving force. */
typedef struct Inverse Inverse;
struct Inverse {
    bool exact; /* when it has just been renewed */
    /* For the state `anchor` and the present shift. */
    bool (*renew)(Inverse *inverse, Error *error);
    bool (*apply)(Inverse *inverse, const Vec *f, Vec *x, Error *error);
    void (*destroy)(Inverse *inverse);
    bool hopeless; /* renew failed for a reason that no other state would cure */
};

/* By factoring the Jacobian; NULL if that would cost too much. */
Inverse *steady_direct_create(const Equations *equations);

/* By the solvers of a time step, without the convection. */
Inverse *steady_stokes_create(const Equations *equations);

#endif
