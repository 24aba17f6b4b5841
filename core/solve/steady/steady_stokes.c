/* A long time step without convection, solved roughly, as a preconditioner for the steady equations
 * (Tuckerman and Barkley, IMA Vol. Math. Appl. 119, 2000). With H = A + rate * capacity * B,
 *
 *     H v = f,     E q = g - D v,     u = v + inv(B) D' q,
 *     p = rate * density * q + viscosity * inv(B) (g - D v),
 *
 * where g is the continuity residual, and the second part of p is that of Cahouet and Chabard
 * (Int. J. Numer. Methods Fluids 8, 1988). H and the solvers are those of the equations' work
 * space, whose last x is within a difference step of the linearisation's. */
#include "solve/steady/steady_stokes.h"

#include <math.h>

#include "base/clock.h"
#include "base/memory.h"
#include "solve/steady/steady_schur.h"

#define FIELD_REDUCTION 0.1
#define PRESSURE_REDUCTION 0.1
#define STIFFENING 1.4 /* found by trial */

typedef struct {
    Preconditioner preconditioner;
    const Linearisation *linearisation;
    const Equations *equations;
    Pressure *pressure; /* the work space's, or NULL */
    Effort *effort;
    double rates[MAX_BLOCKS];
    Vec *viscosity; /* at the pressure's points */
} Stokes;

/* A domain's length over its width. The best step is about the time to cross the width. */
static double slenderness(const Space *space)
{
    const double length = space->domain->extent, section = space->volume / length;
    return length / (space->dim == 3 || space->radius ? sqrt(section) : section);
}

static bool update(Preconditioner *preconditioner, Error *error)
{
    Stokes *stokes = (Stokes *)preconditioner;
    const Equations *equations = stokes->equations;
    (void)error;
    for (int b = 0; b < equations->field_count; b++) {
        const Transport *transport = equations_transport(equations, b);
        const double factor = equations_convect(equations, transport)
                                  ? STIFFENING * slenderness(transport->space)
                                  : 1;
        stokes->rates[b] =
            stokes->linearisation->step.shift + factor * equations_rate(equations, b);
    }
    if (stokes->pressure)
        schur_find_viscosity(stokes->pressure, stokes->viscosity);
    return true;
}

/* H v = f. */
static bool diffuse(const Stokes *stokes, int block, BlockVector f, BlockVector x, Error *error)
{
    Transport *transport = stokes->equations->work->fields[stokes->equations->fields[block]];
    const double start = clock_seconds();
    Vec *u[MAX_COMPONENTS];
    block_vector_parts(x, block, 0, u);
    for (int c = 0; c < transport->components; c++) {
        transport->implicit.parts[c].reaction =
            stokes->rates[block] * transport->coefficients->capacity.typical;
        restriction_localise(transport->space->restriction, block_vector_field(f, block, c),
                             transport->terms[NEXT][c]);
    }
    const HelmholtzProblem problem = {u, transport->terms[NEXT], .accuracy = {0, FIELD_REDUCTION}};
    SolveReport report;
    const bool ok = helmholtz_solve(transport->solver, &problem, &report, error);
    const Work work = transport->role.field == FIELD_VELOCITY ? WORK_VELOCITY : WORK_SCALARS;
    effort_add(&stokes->effort[work], clock_seconds() - start, report.iterations);
    return ok;
}

/* From v, finds u and p. */
static void project(const Stokes *stokes, BlockVector f, BlockVector x)
{
    Pressure *pressure = stokes->pressure;
    const double inertia = stokes->rates[0] * pressure->velocity->coefficients->capacity.typical;
    const double start = clock_seconds();
    const Vec *g = block_vector_field(f, stokes->equations->field_count, 0);
    Vec *u[MAX_COMPONENTS], *p = block_vector_field(x, stokes->equations->field_count, 0);
    block_vector_parts(x, 0, 0, u);
    staggered_divergence(pressure->staggered, -1, u, pressure->rhs);
    for (size_t i = 0; i < pressure->size; i++) {
        pressure->rhs[i] += g[i];
        p[i] = stokes->viscosity[i] * pressure->rhs[i] * vec_inverse(pressure->mass[i]);
    }
    const SolveReport report = projection_solve(
        pressure->projection, (Accuracy){0, PRESSURE_REDUCTION}, pressure->rhs, pressure->change);
    staggered_correct(pressure->staggered, pressure->change, u);
    for (size_t i = 0; i < pressure->size; i++)
        p[i] += inertia * pressure->change[i];
    effort_add(&stokes->effort[WORK_PRESSURE], clock_seconds() - start, report.iterations);
}

static bool apply(Preconditioner *preconditioner, BlockVector f, BlockVector x, Error *error)
{
    const Stokes *stokes = (const Stokes *)preconditioner;
    block_vector_zero(x);
    for (int b = 0; b < stokes->equations->field_count; b++)
        if (!diffuse(stokes, b, f, x, error))
            return false;
    if (stokes->pressure)
        project(stokes, f, x);
    return true;
}

static void destroy(Preconditioner *preconditioner)
{
    Stokes *stokes = (Stokes *)preconditioner;
    free(stokes->viscosity);
    free(stokes);
}

Preconditioner *steady_stokes_create(const Linearisation *linearisation, Effort *effort)
{
    const Equations *equations = linearisation->equations;
    Pressure *pressure = equations->has_pressure ? equations->work->pressure : NULL;
    Stokes *stokes = NEW(Stokes);
    *stokes = (Stokes){.preconditioner = {update, apply, destroy, .kind = PRECONDITIONER_STOKES},
                       .linearisation = linearisation,
                       .equations = equations,
                       .pressure = pressure,
                       .effort = effort,
                       .viscosity = pressure ? NEW_ARRAY(Vec, pressure->size) : NULL};
    return &stokes->preconditioner;
}
