/* Each iteration is one Newton step on a backward-Euler step of length 1 / shift in pseudo-time
 * (Kelley and Keyes, SIAM J. Numer. Anal. 35, 1998):
 *
 *     J step = F(x),     J = shift M - dF/dx,     x += damping step.
 *
 * The shift is 0 for as long as that works, and again at the end.
 *
 * A step is judged by its contraction, |F(x + damping step)| / |F(x)|. With factors at hand it is
 * |inv(J) F(x + damping step)| / |step|, which does not depend on how the equations are scaled (the
 * natural monotonicity test of Deuflhard, Newton Methods for Nonlinear Problems, 2004). A step that
 * does not contract is damped. If that fails too, it is dropped and the shift is raised.
 *
 * A temperature's magnitude is its variation, so that the zero of its scale does not matter. Its
 * level decides only how much of that variation is round-off. */
#include "solve/steady/newton.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "solve/bounds.h"
#include "solve/steady/newton_step.h"

#define DIFFERENCE_STEP 1e-6      /* of a field's magnitude */
#define ROUND_OFF 1e-9            /* a relative change below this that does not contract is noise */
#define NOISE (1e3 * DBL_EPSILON) /* and so is one below this fraction of a field's level */
#define MIN_VARIATION 1e-7        /* of its level: the magnitude of a uniform field */
#define MIN_GOAL 1e-13
#define AIM 0.6 /* for the contraction, in pseudo-time */
#define MIN_DAMPING 0.2

enum { ITERATION_LIMIT = 300, FAILURE_LIMIT = 12, DAMPED_LIMIT = 6 };

typedef struct {
    const Equations *equations;
    Simulation *simulation;
    Linearisation at; /* x */
    NewtonStep *solver;
    BlockVector x, f, step, trial, trial_f, scratch;
    double first_norms[MAX_BLOCKS], norms[MAX_BLOCKS];
    double references[MAX_BLOCKS]; /* the smallest sizes that changes are set against */
    double error;                  /* what is thought to be left, relative to the magnitudes */
    double round_off;              /* the change that may be noise, relative to the same */
    double contraction;
    double earlier_change; /* of the step before that in the report, or 0 */
    int first_iteration;
    double min_goal;
    int failures, damped; /* in a row */
    SteadyReport report;
    Error obstacle; /* why the last trial could not be made; status 0 if it could */
} Newton;

static bool evaluate(const Newton *newton, BlockVector x, BlockVector f, Error *error)
{
    return equations_make_continuous(newton->equations, x, error) &&
           equations_residual(newton->equations, &newton->at.step, x, f, error);
}

static double diffusion_speed(const Transport *transport)
{
    const Coefficients *coefficients = transport->coefficients;
    return coefficients->diffusivity.typical / coefficients->capacity.typical /
           transport->space->domain->unit_length;
}

/* The lowest speed at which one of the other fields has a cell Peclet number of 1; or 0. The forces
 * on a fluid at rest may be mere round-off until those fields have moved. */
static double stirring_speed(const Equations *equations)
{
    double lowest = INFINITY;
    for (int b = 1; b < equations->field_count; b++)
        lowest = fmin(lowest, diffusion_speed(equations_transport(equations, b)));
    return isfinite(lowest) ? lowest : 0;
}

/* The root mean square about the mean. */
static double variation_of(const Space *space, const Vec *u)
{
    const double mean = space_integral(space, u) / space->volume;
    Vec sum = {0};
    for (size_t i = 0; i < space->size; i++)
        sum += space->mass[i] * (u[i] - mean) * (u[i] - mean);
    return sqrt(comm_sum_one(&space->domain->comm, vec_sum(sum)) / space->volume);
}

/* A field that is still zero takes its magnitude from the forces on it, as they would move it
 * within a small part of an element. If there are none yet, a speed is set against that of
 * diffusion, and any other field against 1. sizes[block] are those of x. */
static void find_magnitude(Newton *newton, int b, const double *sizes)
{
    const Equations *equations = newton->equations;
    const Transport *transport = equations_transport(equations, b);
    const int pressure = equations->field_count;
    const double length = transport->space->domain->unit_length;
    const double diffusivity = transport->coefficients->diffusivity.typical;
    const bool velocity = b == 0 && equations->has_pressure;
    const double variation =
        bounds_apply_to(transport)
            ? variation_of(transport->space, block_vector_field(newton->x, b, 0))
            : sizes[b];
    const double force = newton->norms[b] + (velocity ? sizes[pressure] / length : 0);
    const double response = 1e-4 * force * length * length / diffusivity;
    const double fallback = velocity ? diffusion_speed(transport) : 1;
    const double known = fmax(fmax(variation, MIN_VARIATION * sizes[b]), response);
    double magnitude =
        known > 0 ? fmax(known, transport->session->settings.absolute_tolerance) : fallback;
    newton->references[b] = known > 0 ? magnitude : DIFFERENCE_STEP * fallback;
    if (velocity && sizes[b] == 0)
        magnitude = fmax(magnitude, stirring_speed(equations));
    newton->at.magnitudes[b] = magnitude;
    newton->at.difference_steps[b] =
        DIFFERENCE_STEP * sqrt(magnitude) * sqrt(fmax(magnitude, sizes[b]));
    newton->round_off = fmax(newton->round_off, NOISE * sizes[b] / magnitude);
    if (velocity) /* F is linear in the pressure. */
        newton->at.difference_steps[pressure] = sizes[pressure] + magnitude * diffusivity / length;
}

/* Makes x the present state, and the one about which the next step is linearised. */
static bool accept(Newton *newton, Error *error)
{
    if (!evaluate(newton, newton->x, newton->f, error) ||
        !equations_store(newton->equations, newton->x, newton->simulation, error))
        return false;
    double sizes[MAX_BLOCKS];
    block_vector_sizes(newton->x, sizes);
    block_vector_norms(newton->f, newton->norms);
    newton->round_off = ROUND_OFF;
    for (int b = 0; b < newton->equations->field_count; b++)
        find_magnitude(newton, b, sizes);
    return true;
}

/* Of a vector's fields together, each relative to references[block]. */
static double relative_size(const Newton *newton, BlockVector vector, const double *references)
{
    double sizes[MAX_BLOCKS], sum = 0;
    block_vector_sizes(vector, sizes);
    for (int b = 0; b < newton->equations->field_count; b++)
        sum = hypot(sum, sizes[b] / references[b]);
    return sum;
}

/* Returns its contraction, which is infinite if the equations cannot be evaluated there. */
static double try_step(Newton *newton, double damping, const double *references)
{
    NewtonStep *solver = newton->solver;
    block_vector_add(newton->x, damping, newton->step, newton->trial);
    if (!evaluate(newton, newton->trial, newton->trial_f, &newton->obstacle))
        return INFINITY;
    if (!newton_step_is_exact(solver))
        return newton_step_norm(solver, newton->trial_f) / newton_step_norm(solver, newton->f);
    if (!newton_step_precondition(solver, newton->trial_f, newton->scratch, &newton->obstacle))
        return INFINITY;
    return relative_size(newton, newton->scratch, references) / newton->report.change;
}

/* Leaves the damping in the report, and the state in `trial` unless that is 0. Returns the
 * contraction of the whole step. */
static double line_search(Newton *newton)
{
    SteadyReport *report = &newton->report;
    double references[MAX_BLOCKS];
    block_vector_sizes(newton->step, references);
    for (int b = 0; b < newton->equations->field_count; b++)
        references[b] = fmax(references[b], newton->references[b]);
    report->change = relative_size(newton, newton->step, references);
    if (!isfinite(report->change))
        return INFINITY;
    if (report->change == 0) {
        block_vector_copy(newton->x, newton->trial);
        report->damping = 1;
        return 0;
    }
    const double whole = try_step(newton, 1, references);
    double contraction = whole, damping = 1;
    while (!(contraction < 1 - damping / 8) &&
           !(report->change < newton->round_off && isfinite(whole))) {
        damping /= 2;
        if (damping < MIN_DAMPING)
            return isnan(whole) ? INFINITY : whole;
        contraction = try_step(newton, damping, references);
    }
    report->damping = damping;
    return whole;
}

static double goal_of(const Newton *newton, int block)
{
    const Transport *transport = equations_transport(newton->equations, block);
    const double scale =
        fmax(transport->variation, transport->session->settings.absolute_tolerance);
    return scale > 0 ? fmax(newton->min_goal, transport_error_goal(transport) / scale) : 1;
}

static bool meets(Tolerance given, double norm, double first)
{
    return norm <= given.value * (given.relative ? first : 1);
}

static bool has_converged(const Newton *newton)
{
    const Equations *equations = newton->equations;
    const Settings *settings = &newton->simulation->session->settings;
    if (newton->report.shift > 0 || newton->report.damping < 1)
        return false;
    if (newton->error <= newton->min_goal ||
        (newton->report.change < newton->round_off && newton->contraction > 0.5))
        return true;
    for (int b = 0; b < equations->layout.block_count; b++) {
        const bool field = b < equations->field_count;
        const Tolerance given =
            field ? settings->helmholtz_tolerance : settings->pressure_tolerance;
        if (given.value > 0 ? !meets(given, newton->norms[b], newton->first_norms[b])
                            : field && newton->error > goal_of(newton, b))
            return false;
    }
    return true;
}

static double next_shift(const Newton *newton)
{
    const double rate = equations_rate(newton->equations, 0), shift = newton->at.step.shift;
    const double contraction = newton->contraction, damping = newton->report.damping;
    if (damping == 0)
        return fmax(shift, rate / 2) * fmin(fmax(sqrt(contraction), 4), 30);
    if (damping < 1)
        return shift > 0 || newton->damped >= DAMPED_LIMIT ? fmax(shift, rate / 4) / damping : 0;
    const double next = shift * (newton->solver->converged ? fmax(contraction / AIM, 0.1) : 2);
    return next < rate / 50 || newton->report.change < newton->round_off ? 0 : next;
}

/* The forcing term: as many digits as the step's own error leaves worth having (Eisenstat and
 * Walker, SIAM J. Sci. Comput. 17, 1996), but no more than are still needed. Where a digit costs
 * more than a new linearisation, two at a time waste least. */
static double choose_reduction(const Newton *newton)
{
    const double needed = goal_of(newton, 0) / (30 * newton->error);
    const bool dear = newton->solver->preconditioner->kind == PRECONDITIONER_OSEEN;
    return fmin(0.1, fmax(fmax(newton->error, needed), dear ? 1e-2 : 1e-4));
}

static bool iterate(Newton *newton, Error *error)
{
    const Equations *equations = newton->equations;
    NewtonStep *solver = newton->solver;
    SteadyReport *report = &newton->report;
    /* Old factors also judge the step, and may take every step of a cycle for a contraction. */
    const bool stalled = newton->earlier_change > 0 && report->change >= newton->earlier_change;
    const bool reuse = report->damping == 1 && newton->error < 0.05 && !stalled;
    newton->earlier_change = report->change;
    *report = (SteadyReport){.iteration = report->iteration + 1, .shift = newton->at.step.shift};
    newton->obstacle.status = STATUS_OK;
    newton->contraction = newton_step_solve(solver, newton->f, reuse, choose_reduction(newton),
                                            newton->step, &newton->obstacle)
                              ? line_search(newton)
                              : INFINITY;
    if (solver->preconditioner->hopeless)
        return error_failure(error, "%s, or set LOBATTO_FACTOR_MB=0 to solve without factors",
                             newton->obstacle.message);
    report->factored = newton_step_is_exact(solver) && solver->updated;
    report->products = solver->products;
    newton->failures = report->damping == 0 ? newton->failures + 1 : 0;
    newton->damped = report->damping < 1 ? newton->damped + 1 : 0;
    newton->error = report->damping == 1 && solver->converged
                        ? report->change * fmin(1, 3 * newton->contraction)
                        : 1;
    if (report->damping > 0)
        block_vector_copy(newton->trial, newton->x);
    if (!accept(newton, error))
        return false;
    newton->at.step.shift = next_shift(newton);
    for (int b = 0; b < equations->field_count; b++)
        report->residual = fmax(report->residual, newton->norms[b]);
    for (int b = 0; b < equations->layout.block_count; b++)
        newton->first_norms[b] = fmax(newton->first_norms[b], newton->norms[b]);
    const Simulation *simulation = newton->simulation;
    return !simulation->listener ||
           simulation->listener(simulation->listener_context, report, error);
}

static bool give_up(const Newton *newton, Error *error)
{
    const Session *session = newton->simulation->session;
    error_failure(error, "no steady state was found in %d iterations, the residual being %.3g",
                  newton->report.iteration, newton->report.residual);
    error_locate(error, session->path, 0);
    error_append(error,
                 "; there may be none, or the mesh may not resolve it: restart from the "
                 "result of a milder case, raise NORDER, or set IFTRAN=T to see what happens "
                 "in time");
    bool carries = false;
    EACH_TRANSPORT (transport, newton->simulation)
        carries |= bounds_apply_to(transport) && equations_convect(newton->equations, transport);
    if (carries && !session->settings.bounded)
        error_append(error, "; if a temperature or scalar has sharp fronts, set IFBOUNDED=T");
    if (newton->obstacle.status != STATUS_OK)
        error_append(error, "\nThe last step met this: %s", newton->obstacle.message);
    return false;
}

static bool run(Newton *newton, Error *error)
{
    equations_load(newton->equations, newton->x);
    if (!accept(newton, error))
        return false;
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

bool newton_solve(const Equations *equations, Simulation *simulation, double roughness,
                  int *iterations, Error *error)
{
    if (equations->field_count == 0)
        return true;
    Newton newton = {.equations = equations,
                     .simulation = simulation,
                     .error = 1,
                     .first_iteration = *iterations,
                     .min_goal = fmax(roughness, MIN_GOAL),
                     .report = {.iteration = *iterations}};
    BlockVector *const vectors[] = {&newton.x,     &newton.f,       &newton.step,
                                    &newton.trial, &newton.trial_f, &newton.scratch};
    for (int k = 0; k < COUNT_OF(vectors); k++)
        *vectors[k] = block_vector_create(&equations->layout);
    newton.at = (Linearisation){equations, .step = {0, newton.x}};
    newton.solver = newton_step_create(&newton.at, simulation->effort);
    const bool ok = run(&newton, error);
    *iterations = newton.report.iteration;
    newton_step_destroy(newton.solver);
    for (int k = 0; k < COUNT_OF(vectors); k++)
        block_vector_destroy(*vectors[k]);
    return ok;
}
