/* A long time step without convection, solved roughly, as a preconditioner for the steady equations
 * (Tuckerman and Barkley, IMA Vol. Math. Appl. 119, 2000). With H = A + rate * capacity * B,
 *
 *     H v = f,     E q = g - D v,     u = v + inv(B) D' q,
 *     p = rate * density * q + viscosity * inv(B) (g - D v),
 *
 * where g is the continuity residual, and the second part of p is that of Cahouet and Chabard
 * (Int. J. Numer. Methods Fluids 8, 1988). */
#include "solve/steady_equations.h"

#include <math.h>
#include <string.h>

#include "base/clock.h"
#include "base/memory.h"
#include "solve/stage_state.h"

#define FIELD_REDUCTION 0.1
#define PRESSURE_REDUCTION 0.1
#define STIFFENING 1.4 /* found by trial */

typedef struct {
    Inverse inverse;
    const Equations *equations;
    double rates[MAX_GROUPS];
    Vec *viscosity; /* at the pressure's points */
    Projection *projection;
} Stokes;

/* Each element's harmonic mean, which is positive however steep the viscosity is. */
static void find_viscosity(const Stokes *stokes)
{
    const Pressure *pressure = stokes->equations->pressure;
    const Space *space = pressure->velocity->space;
    const Coefficient *viscosity = &pressure->velocity->coefficients->diffusivity;
    const double factor = viscosity->typical * (pressure->velocity->stress ? 2 : 1);
    for (size_t batch = 0; batch < (size_t)space->batch_count; batch++) {
        Vec volume = {0}, fluidity = {0};
        for (size_t i = batch * space->points; i < (batch + 1) * space->points; i++) {
            volume += space->mass[i];
            fluidity += space->mass[i] *
                        (viscosity->relative ? vec_inverse(viscosity->relative[i]) : vec_all(1));
        }
        for (int p = 0; p < pressure->points; p++)
            stokes->viscosity[batch * pressure->points + p] =
                factor * volume * vec_inverse(fluidity);
    }
}

/* A domain's length over its width. The best step is about the time to cross the width. */
static double slenderness(const Space *space)
{
    const double length = space->domain->extent, section = space->volume / length;
    return length / (space->dim == 3 || space->radius ? sqrt(section) : section);
}

static bool renew(Inverse *inverse, Error *error)
{
    Stokes *stokes = (Stokes *)inverse;
    const Equations *equations = stokes->equations;
    (void)error;
    for (int g = 0; g < equations->field_count; g++) {
        const Group *group = &equations->groups[g];
        const double factor = equations_convect(equations, group->transport)
                                  ? STIFFENING * slenderness(group->space)
                                  : 1;
        stokes->rates[g] = equations->shift + factor * equations_rate(equations, group);
    }
    if (equations->pressure)
        find_viscosity(stokes);
    return true;
}

static bool diffuse(const Stokes *stokes, int g, const Vec *f, Vec *x, Error *error)
{
    const Group *group = &stokes->equations->groups[g];
    Transport *transport = group->transport;
    const double start = clock_seconds();
    Vec *u[MAX_COMPONENTS], *rhs[MAX_COMPONENTS];
    group_parts(group, x, u);
    group_parts(group, f, rhs);
    for (int c = 0; c < group->components; c++) {
        transport->implicit.parts[c].reaction =
            stokes->rates[g] * transport->coefficients->capacity.typical;
        restriction_localise(group->restriction, rhs[c], transport->terms[NEXT][c]);
    }
    const HelmholtzProblem problem = {u, transport->terms[NEXT], .accuracy = {0, FIELD_REDUCTION}};
    SolveReport report;
    const bool ok = helmholtz_solve(transport->solver, &problem, &report, error);
    const Work work = transport->role.field == FIELD_VELOCITY ? WORK_VELOCITY : WORK_SCALARS;
    effort_add(&stokes->equations->simulation->effort[work], clock_seconds() - start,
               report.iterations);
    return ok;
}

static void project(const Stokes *stokes, const Vec *f, Vec *x)
{
    const Equations *equations = stokes->equations;
    Pressure *pressure = equations->pressure;
    const size_t first = equations->groups[equations->field_count].first;
    const double inertia = stokes->rates[0] * pressure->velocity->coefficients->capacity.typical;
    const double start = clock_seconds();
    Vec *u[MAX_COMPONENTS], *p = x + first;
    group_parts(equations->groups, x, u);
    staggered_divergence(equations->staggered, -1, u, pressure->rhs);
    for (size_t i = 0; i < pressure->size; i++) {
        pressure->rhs[i] += f[first + i];
        p[i] = stokes->viscosity[i] * pressure->rhs[i] * vec_inverse(pressure->mass[i]);
    }
    const SolveReport report = projection_solve(
        stokes->projection, (Accuracy){0, PRESSURE_REDUCTION}, pressure->rhs, pressure->change);
    staggered_correct(equations->staggered, pressure->change, u);
    for (size_t i = 0; i < pressure->size; i++)
        p[i] += inertia * pressure->change[i];
    effort_add(&equations->simulation->effort[WORK_PRESSURE], clock_seconds() - start,
               report.iterations);
}

static bool apply(Inverse *inverse, const Vec *f, Vec *x, Error *error)
{
    const Stokes *stokes = (const Stokes *)inverse;
    const Equations *equations = stokes->equations;
    memset(x, 0, equations->size * sizeof(Vec));
    for (int g = 0; g < equations->field_count; g++)
        if (!diffuse(stokes, g, f, x, error))
            return false;
    if (equations->pressure)
        project(stokes, f, x);
    return true;
}

static void destroy(Inverse *inverse)
{
    Stokes *stokes = (Stokes *)inverse;
    projection_destroy(stokes->projection);
    free(stokes->viscosity);
    free(stokes);
}

Inverse *steady_stokes_create(const Equations *equations)
{
    Stokes *stokes = NEW(Stokes);
    *stokes = (Stokes){.inverse = {.renew = renew, .apply = apply, .destroy = destroy},
                       .equations = equations};
    if (equations->pressure) {
        stokes->viscosity = NEW_ARRAY(Vec, equations->pressure->size);
        stokes->projection = projection_create(equations->pressure->system, 0);
    }
    return &stokes->inverse;
}
