/* The steady equations of several fields as one function of a block vector, F(x) = 0:
 *
 *     F = b(x) - H(x) u + D' p     for each field u, and D' p for the velocity alone;
 *     F = -D u                     for the pressure p;
 *     F = target - c(u)            for each scalar unknown of a model (models/model.h).
 *
 * b and H are those of a time step (stage.c) without its time derivative. The pressure is that of
 * the P_N/P_(N-2) scheme, less its datum.
 *
 * F depends on x alone, and evaluating it changes nothing in the simulation: it runs stage_prepare
 * on a work space, which is a second instance of the simulation's equations and models on the same
 * mesh. Only equations_store writes to the simulation. All calls are collective. */
#ifndef LOBATTO_SOLVE_STEADY_STEADY_EQUATIONS_H
#define LOBATTO_SOLVE_STEADY_STEADY_EQUATIONS_H

#include "linear/block_vector.h"
#include "solve/simulation.h"
#include "solve/steady/steady_viscosity.h"

enum { MAX_BLOCKS = MAX_TRANSPORTS + 1 };

typedef struct {
    const Simulation *simulation; /* borrowed */
    Simulation *work;             /* its coefficients are those of the x that was last evaluated */
    bool without_convection;

    /* Block b < field_count is that of fields[b]. Any velocity comes first, and its pressure after
     * the last field. */
    BlockLayout layout;
    int field_count, fields[MAX_TRANSPORTS];
    bool has_pressure;
    bool dirichlet_varies; /* a Dirichlet value may depend on x */

    const SteadyViscosity *viscosities[MAX_TRANSPORTS]; /* [field] to add; borrowed, or NULL */
} Equations;

/* `without_convection` gives Stokes flow and conduction. Then choose the unknowns. */
Equations *equations_create(const Simulation *simulation, bool without_convection, Error *error);
void equations_destroy(Equations *equations);

/* Makes unknowns of the `fields` whose bits are set, and holds the others at the simulation's
 * present values. The pressure and the models' unknowns go with the velocity. Vectors that were
 * made earlier no longer fit. */
void equations_choose_unknowns(Equations *equations, uint64_t fields);

/* The simulation's own equation for a field's block. */
static inline const Transport *equations_transport(const Equations *equations, int block)
{
    return equations->simulation->fields[equations->fields[block]];
}

static inline bool equations_convect(const Equations *equations, const Transport *transport)
{
    return transport->convected && !equations->without_convection;
}

/* Sets x to the simulation's present state. */
void equations_load(const Equations *equations, BlockVector x);

/* Makes x the present state of `simulation`, which is the equations' own, and brings its
 * coefficients and boundary values up to date. */
bool equations_store(const Equations *equations, BlockVector x, Simulation *simulation,
                     Error *error);

/* A backward-Euler step of length 1 / shift in pseudo-time, from a continuous state. It takes
 * shift capacity B (u - from) from each field's F. */
typedef struct {
    double shift;
    BlockVector from;
} PseudoStep;

/* Sets f to F(x), local. Each element's part depends on its own copies of x alone, so x need not be
 * continuous. `step` may be NULL. Fails where a statement cannot be evaluated, or a property is not
 * positive. */
bool equations_local_residual(const Equations *equations, const PseudoStep *step, BlockVector x,
                              BlockVector f, Error *error);

/* Makes a local f assembled, and applies the Dirichlet masks. In a closed domain it also takes out
 * the net source of mass, which no x can meet. */
void equations_assemble(const Equations *equations, BlockVector f);

/* Both in turn, for a continuous x. */
bool equations_residual(const Equations *equations, const PseudoStep *step, BlockVector x,
                        BlockVector f, Error *error);

/* Makes x continuous, with the Dirichlet values, which may depend on it. */
bool equations_make_continuous(const Equations *equations, BlockVector x, Error *error);

/* In a closed domain, takes the mean from the pressure. */
void equations_remove_mean_pressure(const Equations *equations, BlockVector x);

/* The borders of the Jacobian. Adds dF/dy for a scalar unknown y to a local f; and sets
 * values[scalar] to c(u), for a continuous x. */
void equations_add_unit_force(const Equations *equations, int scalar, BlockVector f);
void equations_constraints(const Equations *equations, BlockVector x, double *values);

/* How fast diffusion, and convection at the simulation's present speed, even out a block's field
 * over the whole domain. */
double equations_rate(const Equations *equations, int block);

#endif
