/* Each iteration is one Newton step on an implicit step of length 1 / shift in pseudo-time (Kelley
 * and Keyes, SIAM J. Numer. Anal. 35, 1998). The shift is 0 for as long as that works, and again
 * at the end.
 *
 * A step is judged by its contraction: what is left of the residual, over what there was. With
 * factors at hand both are first turned into corrections, which makes the test independent of how
 * the equations are scaled (Deuflhard, Newton Methods for Nonlinear Problems, 2004). A step that
 * does not contract is damped. If that fails too, it is dropped and the shift is raised.
 *
 * A temperature's magnitude is its variation, so that the zero of its scale does not matter. Its
 * level decides only how much of that variation is round-off. */
#include "solve/newton.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "solve/bounds.h"
#include "solve/newton_step.h"

#define PROBE 1e-6                /* of a field's magnitude */
#define ROUND_OFF 1e-9            /* a relative change below this that does not contract is noise */
#define NOISE (1e3 * DBL_EPSILON) /* and so is one below this share of a field's level */
#define LEAST_VARIATION 1e-7      /* of its level: the magnitude of a uniform field */
#define LEAST_GOAL 1e-13
#define AIM 0.6 /* for the contraction, in pseudo-time */
#define LEAST_DAMPING 0.2

enum { ITERATION_LIMIT = 300, FAILURE_LIMIT = 12, DAMPED_LIMIT = 6 };

typedef struct {
    Equations *equations;
    NewtonStep *solver;
    Vec *x, *f, *step, *trial, *trial_f, *scratch;
    double first_norms[MAX_GROUPS], norms[MAX_GROUPS];
    double references[MAX_GROUPS]; /* the least sizes that changes are set against */
    double error;                  /* what is thought to be left, relative to the magnitudes */
    double round_off;              /* the change that may be noise, relative to the same */
    double contraction;
    int first_iteration;
    double least_goal;
    int failures, damped; /* in a row */
    SteadyReport report;
    Error obstacle; /* why the last trial could not be made; status 0 if it could */
} Newton;

static bool evaluate(const Equations *equations, Vec *x, Vec *f, Error *error)
{
    if (!equations_make_continuous(equations, x, error) || !equations_local(equations, x, f, error))
        return false;
    equations_assemble(equations, f);
    return true;
}

static double diffusion_speed(const Group *group)
{
    const Coefficients *coefficients = group->transport->coefficients;
    return coefficients->diffusivity.typical / coefficients->capacity.typical /
           group->space->domain->unit_length;
}

/* The least speed that would stir one of the other fields within an element, or 0. The forces on a
 * fluid at rest may be mere round-off until those fields have moved. */
static double stirring_speed(const Equations *equations)
{
    double least = INFINITY;
    for (int g = 1; g < equations->field_count; g++)
        least = fmin(least, diffusion_speed(&equations->groups[g]));
    return isfinite(least) ? least : 0;
}

/* A field that is still zero takes its magnitude from the forces on it, as they would move it
 * within a small part of an element. If there are none yet, a speed is set against that of
 * diffusion, and any other field against 1. */
static void take_stock(Newton *newton)
{
    Equations *equations = newton->equations;
    const Settings *settings = &equations->simulation->session->settings;
    const int last = equations->field_count;
    double sizes[MAX_GROUPS], variations[MAX_GROUPS];
    equations_sizes(equations, newton->x, sizes);
    equations_variations(equations, newton->x, variations);
    newton->round_off = ROUND_OFF;
    equations_norms(equations, newton->f, newton->norms);
    for (int g = 0; g < last; g++) {
        Group *group = &equations->groups[g];
        const Coefficients *coefficients = group->transport->coefficients;
        const double length = group->space->domain->unit_length;
        const bool velocity = g == 0 && equations->pressure;
        const double force = newton->norms[g] + (velocity ? sizes[last] / length : 0);
        const double nudge = 1e-4 * force * length * length / coefficients->diffusivity.typical;
        const double idle = velocity ? diffusion_speed(group) : 1;
        const double known = fmax(fmax(variations[g], LEAST_VARIATION * sizes[g]), nudge);
        group->magnitude = known > 0 ? fmax(known, settings->absolute_tolerance) : idle;
        newton->references[g] = known > 0 ? group->magnitude : PROBE * idle;
        if (velocity && sizes[g] == 0)
            group->magnitude = fmax(group->magnitude, stirring_speed(equations));
        group->difference_step =
            PROBE * sqrt(group->magnitude) * sqrt(fmax(group->magnitude, sizes[g]));
        newton->round_off = fmax(newton->round_off, NOISE * sizes[g] / group->magnitude);
        if (velocity) /* The equations are linear in the pressure. */
            equations->groups[last].difference_step =
                sizes[last] + group->magnitude * coefficients->diffusivity.typical / length;
    }
}

/* Of a vector's fields together, each relative to references[field]. */
static double relative_size(const Newton *newton, const Vec *vector, const double *references)
{
    double sizes[MAX_GROUPS], sum = 0;
    equations_sizes(newton->equations, vector, sizes);
    for (int g = 0; g < newton->equations->field_count; g++)
        sum = hypot(sum, sizes[g] / references[g]);
    return sum;
}

/* Returns its contraction, which is infinite if the equations cannot be evaluated there. */
static double try_step(Newton *newton, double damping, const double *references)
{
    const Equations *equations = newton->equations;
    NewtonStep *solver = newton->solver;
    for (size_t i = 0; i < equations->size; i++)
        newton->trial[i] = newton->x[i] + damping * newton->step[i];
    if (!evaluate(equations, newton->trial, newton->trial_f, &newton->obstacle))
        return INFINITY;
    if (!solver->inverse->exact)
        return newton_step_norm(solver, newton->trial_f) / newton_step_norm(solver, newton->f);
    if (!newton_step_estimate(solver, newton->trial_f, newton->scratch, &newton->obstacle))
        return INFINITY;
    return relative_size(newton, newton->scratch, references) / newton->report.change;
}

/* Leaves the damping in the report, and the state in `trial` unless that is 0. Returns the
 * contraction of the whole step. */
static double search(Newton *newton)
{
    const Equations *equations = newton->equations;
    SteadyReport *report = &newton->report;
    double references[MAX_GROUPS];
    equations_sizes(equations, newton->step, references);
    for (int g = 0; g < equations->field_count; g++)
        references[g] = fmax(references[g], newton->references[g]);
    report->change = relative_size(newton, newton->step, references);
    if (!isfinite(report->change))
        return INFINITY;
    if (report->change == 0) {
        memcpy(newton->trial, newton->x, equations->size * sizeof(Vec));
        report->damping = 1;
        return 0;
    }
    const double whole = try_step(newton, 1, references);
    double contraction = whole, damping = 1;
    while (!(contraction < 1 - damping / 8) &&
           !(report->change < newton->round_off && isfinite(whole))) {
        damping /= 2;
        if (damping < LEAST_DAMPING)
            return isnan(whole) ? INFINITY : whole;
        contraction = try_step(newton, damping, references);
    }
    report->damping = damping;
    return whole;
}

static double goal_of(const Newton *newton, const Group *group)
{
    const Transport *transport = group->transport;
    const double scale =
        fmax(transport->variation, transport->session->settings.absolute_tolerance);
    return scale > 0 ? fmax(newton->least_goal, transport_error_goal(transport) / scale) : 1;
}

static bool meets(Tolerance given, double norm, double first)
{
    return norm <= given.value * (given.relative ? first : 1);
}

static bool has_converged(const Newton *newton)
{
    const Equations *equations = newton->equations;
    const Settings *settings = &equations->simulation->session->settings;
    if (newton->report.shift > 0 || newton->report.damping < 1)
        return false;
    if (newton->error <= newton->least_goal ||
        (newton->report.change < newton->round_off && newton->contraction > 0.5))
        return true;
    for (int g = 0; g < equations->group_count; g++) {
        const Group *group = &equations->groups[g];
        const Tolerance given =
            group->transport ? settings->helmholtz_tolerance : settings->pressure_tolerance;
        if (given.value > 0 ? !meets(given, newton->norms[g], newton->first_norms[g])
                            : group->transport && newton->error > goal_of(newton, group))
            return false;
    }
    return true;
}

static void choose_shift(Newton *newton)
{
    Equations *equations = newton->equations;
    const double rate = equations_rate(equations, equations->groups);
    const double contraction = newton->contraction, damping = newton->report.damping;
    if (damping == 0)
        equations->shift = fmax(equations->shift, rate / 2) * fmin(fmax(sqrt(contraction), 4), 30);
    else if (damping < 1 && (equations->shift > 0 || newton->damped >= DAMPED_LIMIT))
        equations->shift = fmax(equations->shift, rate / 4) / damping;
    else if (damping == 1)
        equations->shift *= newton->solver->converged ? fmax(contraction / AIM, 0.1) : 2;
    if (damping == 1 && (equations->shift < rate / 50 || newton->report.change < newton->round_off))
        equations->shift = 0;
}

/* As many digits as the step's own error leaves worth having (Eisenstat and Walker, SIAM J. Sci.
 * Comput. 17, 1996), but no more than are still needed. */
static double choose_reduction(const Newton *newton)
{
    const double needed = goal_of(newton, newton->equations->groups) / (30 * newton->error);
    return fmin(0.1, fmax(fmax(newton->error, needed), 1e-4));
}

static bool iterate(Newton *newton, Error *error)
{
    Equations *equations = newton->equations;
    NewtonStep *solver = newton->solver;
    SteadyReport *report = &newton->report;
    const bool reuse = report->damping == 1 && newton->error < 0.05;
    *report = (SteadyReport){.iteration = report->iteration + 1, .shift = equations->shift};
    newton->obstacle.status = STATUS_OK;
    newton->contraction = newton_step_solve(solver, newton->f, reuse, choose_reduction(newton),
                                            newton->step, &newton->obstacle)
                              ? search(newton)
                              : INFINITY;
    if (solver->inverse->hopeless)
        return error_failure(error, "%s, or set LOBATTO_FACTOR_MB=0 to solve without factors",
                             newton->obstacle.message);
    report->factored = solver->inverse->exact && solver->renewed;
    report->products = solver->products;
    newton->failures = report->damping == 0 ? newton->failures + 1 : 0;
    newton->damped = report->damping < 1 ? newton->damped + 1 : 0;
    newton->error = report->damping == 1 && solver->converged
                        ? report->change * fmin(1, 3 * newton->contraction)
                        : 1;
    if (report->damping > 0)
        memcpy(newton->x, newton->trial, equations->size * sizeof(Vec));
    if (!evaluate(equations, newton->x, newton->f, error))
        return false;
    take_stock(newton);
    choose_shift(newton);
    for (int g = 0; g < equations->field_count; g++)
        report->residual = fmax(report->residual, newton->norms[g]);
    for (int g = 0; g < equations->group_count; g++)
        newton->first_norms[g] = fmax(newton->first_norms[g], newton->norms[g]);
    const Simulation *simulation = equations->simulation;
    return !simulation->listener ||
           simulation->listener(simulation->listener_context, report, error);
}

static bool give_up(const Newton *newton, Error *error)
{
    error_failure(error, "no steady state was found in %d iterations, the residual being %.3g",
                  newton->report.iteration, newton->report.residual);
    error_locate(error, newton->equations->simulation->session->path, 0);
    error_append(error,
                 "; there may be none, or the mesh may not resolve it: restart from the "
                 "result of a milder case, raise NORDER, or set IFTRAN=T to see what happens "
                 "in time");
    bool carries = false;
    EACH_TRANSPORT (transport, newton->equations->simulation)
        carries |= bounds_apply_to(transport) && equations_convect(newton->equations, transport);
    if (carries && !newton->equations->simulation->session->settings.bounded)
        error_append(error, "; if a temperature or scalar has sharp fronts, set IFBOUNDED=T");
    if (newton->obstacle.status != STATUS_OK)
        error_append(error, "\nThe last step met this: %s", newton->obstacle.message);
    return false;
}

static bool run(Newton *newton, Error *error)
{
    equations_get(newton->equations, newton->x);
    if (!evaluate(newton->equations, newton->x, newton->f, error))
        return false;
    take_stock(newton);
    memcpy(newton->first_norms, newton->norms, sizeof newton->norms);
    while (!has_converged(newton)) {
        if (newton->report.iteration == newton->first_iteration + ITERATION_LIMIT ||
            newton->failures == FAILURE_LIMIT)
            return give_up(newton, error);
        if (!iterate(newton, error))
            return false;
    }
    return true;
}

bool newton_solve(Equations *equations, double roughness, int *iterations, Error *error)
{
    const size_t size = equations->size;
    Vec *x = NEW_ARRAY(Vec, 6 * size);
    equations->anchor = x;
    Newton newton = {.equations = equations,
                     .solver = newton_step_create(equations),
                     .x = x,
                     .f = x + size,
                     .step = x + 2 * size,
                     .trial = x + 3 * size,
                     .trial_f = x + 4 * size,
                     .scratch = x + 5 * size,
                     .error = 1,
                     .first_iteration = *iterations,
                     .least_goal = fmax(roughness, LEAST_GOAL),
                     .report = {.iteration = *iterations}};
    const bool ok = run(&newton, error);
    *iterations = newton.report.iteration;
    newton_step_destroy(newton.solver);
    equations->anchor = NULL;
    free(x);
    return ok;
}
