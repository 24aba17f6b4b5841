/* In weak form, with B the mass matrix and A the Laplacian, each step solves
 *
 *     (capacity implicit B + diffusivity A) u = capacity B sum of past[j] u_j
 *                                               + sum of explicit[j] N_j + boundary fluxes,
 *
 * where N = B source - capacity (c . grad u, v). The radial velocity of an axisymmetric flow also
 * has the hoop term, diffusivity u / r^2, on the left. */
#include "physics/transport.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

/* The bounds that TOLREL gives are for one step; this allows for their adding up, and for results
 * such as fluxes that are more sensitive than the field. */
#define SAFETY 1e-2
#define STEADY_SAFETY 1e-4
#define DEFAULT_TOLREL 1e-4

static void set_properties(Transport *transport)
{
    const Settings *settings = &transport->session->settings;
    if (transport->field != FIELD_VELOCITY) {
        transport->name = "temperature";
        transport->capacity = settings->heat_capacity;
        transport->diffusivity = settings->conductivity;
        transport->convected = settings->heat_advection;
        return;
    }
    transport->name = "velocity";
    transport->capacity = settings->density;
    transport->diffusivity = settings->viscosity;
    transport->convected = settings->flow_advection;
    const double angle = settings->gravity_angle * M_PI / 180;
    const double lift = settings->heat ? settings->density * settings->buoyancy : 0;
    transport->buoyancy[0] = -lift * sin(angle);
    transport->buoyancy[1] = lift * cos(angle);
}

static void set_operators(Transport *transport, const Laplacian *laplacian)
{
    const Space *space = transport->space;
    const Conditions *conditions = transport->conditions;
    for (int c = 0; c < transport->components; c++)
        transport->operators[c] =
            (Helmholtz){laplacian, conditions->masks[c], transport->diffusivity,
                        .extra = conditions->conductance};
    if (transport->field == FIELD_VELOCITY && space->radius) {
        transport->operators[1].extra = transport->hoop = space_field(space);
        for (size_t i = 0; i < space->size; i++)
            transport->hoop[i] = transport->diffusivity * space->mass[i] *
                                 vec_inverse(space->radius[i] * space->radius[i]);
    }
    transport->solver = helmholtz_solver_create(transport->components, transport->operators);
}

Transport *transport_create(const Session *session, int field, const Laplacian *laplacian,
                            Error *error)
{
    Transport *transport = NEW(Transport);
    const Space *space = laplacian->space;
    *transport = (Transport){.session = session,
                             .space = space,
                             .field = field,
                             .components = field == FIELD_VELOCITY ? space->dim : 1,
                             .local = NEW_ARRAY(Vec, space->points),
                             .conditions = conditions_create(session, field, space, error)};
    set_properties(transport);
    bool ok = transport->conditions != NULL;
    for (int c = 0; ok && c < transport->components; c++) {
        const Value source = session_source(session, field, c);
        ok = statement_compile(&transport->sources[c], session, &source, error);
        for (int j = 0; j < LEVELS; j++) {
            transport->u[j][c] = space_field(space);
            transport->explicit[j][c] = space_field(space);
        }
    }
    if (!ok) {
        transport_destroy(transport);
        return NULL;
    }
    set_operators(transport, laplacian);
    return transport;
}

void transport_destroy(Transport *transport)
{
    if (!transport)
        return;
    helmholtz_solver_destroy(transport->solver);
    for (int c = 0; c < transport->components; c++) {
        for (int j = 0; j < LEVELS; j++) {
            free(transport->u[j][c]);
            free(transport->explicit[j][c]);
        }
        statement_release(&transport->sources[c]);
        free(transport->fixed_source[c]);
    }
    conditions_destroy(transport->conditions);
    free(transport->hoop);
    free(transport->local);
    free(transport);
}

static void swap_levels(Vec *levels[LEVELS][MAX_COMPONENTS], int a, int b)
{
    for (int c = 0; c < MAX_COMPONENTS; c++) {
        Vec *kept = levels[a][c];
        levels[a][c] = levels[b][c];
        levels[b][c] = kept;
    }
}

/* The oldest level's storage becomes level 0; `times` of 2 undoes that. */
static void rotate_levels(Vec *levels[LEVELS][MAX_COMPONENTS], int times)
{
    for (int turn = 0; turn < times; turn++)
        for (int j = LEVELS - 1; j > 0; j--)
            swap_levels(levels, j, j - 1);
}

/* A body force is per mass, and a heat source per volume. */
static void add_source(Transport *transport, const State *now, int batch, int component, Vec *out)
{
    const Space *space = transport->space;
    const Vec *mass = space->mass + (size_t)batch * space->points;
    const double factor = transport->field == FIELD_VELOCITY ? transport->capacity : 1;
    statement_on_batch(&transport->sources[component], space, now, batch, true, transport->local);
    for (int p = 0; p < space->points; p++)
        out[p] += factor * mass[p] * transport->local[p];
}

static bool check_sources(const Transport *transport, Error *error)
{
    bool ok = true;
    for (int c = 0; ok && c < transport->components; c++)
        ok = statement_check(&transport->sources[c], error);
    return comm_agree(&transport->space->domain->comm, ok, error);
}

bool transport_start(Transport *transport, const State *state, Error *error)
{
    const Space *space = transport->space;
    space_average(space, transport->components, transport->u[0]);
    if (!conditions_update(transport->conditions, state, error))
        return false;
    for (int batch = 0; batch < space->batch_count; batch++)
        conditions_impose(transport->conditions, batch, transport->u[0]);
    for (int c = 0; c < transport->components; c++) {
        if (transport->sources[c].zero || transport->sources[c].changes)
            continue;
        Vec *source = transport->fixed_source[c] = space_field(space);
        for (int batch = 0; batch < space->batch_count; batch++, source += space->points)
            add_source(transport, state, batch, c, source);
    }
    return check_sources(transport, error);
}

bool transport_begin(Transport *transport, const Weights *weights, const State *ahead, Error *error)
{
    rotate_levels(transport->explicit, 1);
    transport->square = (Vec){0};
    for (int c = 0; c < transport->components; c++)
        transport->operators[c].reaction = transport->capacity * weights->implicit;
    if (transport->conditions->conductance_changes)
        helmholtz_solver_notice(transport->solver);
    return conditions_update(transport->conditions, ahead, error);
}

void transport_add_sources(Transport *transport, const State *now, int batch, Vec *const *out)
{
    const int points = transport->space->points;
    const size_t first = (size_t)batch * points;
    const Vec *mass = transport->space->mass + first, *temperature = now->levels[VARIABLE_TEMP][0];
    for (int c = 0; c < transport->components; c++) {
        if (transport->sources[c].changes)
            add_source(transport, now, batch, c, out[c]);
        for (int p = 0; transport->fixed_source[c] && p < points; p++)
            out[c][p] += transport->fixed_source[c][first + p];
        for (int p = 0; transport->buoyancy[c] != 0 && p < points; p++)
            out[c][p] += transport->buoyancy[c] * mass[p] * temperature[first + p];
    }
}

void transport_prepare(Transport *transport, const Weights *weights, const State *now, int batch)
{
    const int points = transport->space->points;
    const size_t first = (size_t)batch * points;
    const Vec *mass = transport->space->mass + first;
    const Weights w = *weights;
    const double capacity = transport->capacity;
    Vec *newest[MAX_COMPONENTS], square = {0};
    space_batch_of(transport->space, batch, transport->components, transport->explicit[0], newest);
    for (int c = 0; c < transport->components; c++)
        for (int p = 0; p < points; p++)
            newest[c][p] = transport->convected ? -capacity * newest[c][p] : (Vec){0};
    transport_add_sources(transport, now, batch, newest);

    for (int c = 0; c < transport->components; c++) {
        const Vec *u0 = transport->u[0][c] + first, *u1 = transport->u[1][c] + first;
        const Vec *n0 = newest[c], *n1 = transport->explicit[1][c] + first;
        Vec *restrict u2 = transport->u[2][c] + first;
        Vec *restrict n2 = transport->explicit[2][c] + first;
        for (int p = 0; p < points; p++) {
            const Vec past = w.past[0] * u0[p] + w.past[1] * u1[p] + w.past[2] * u2[p];
            n2[p] = capacity * mass[p] * past + w.explicit[0] * n0[p] + w.explicit[1] * n1[p] +
                    w.explicit[2] * n2[p];
            u2[p] = w.guess[0] * u0[p] + w.guess[1] * u1[p] + w.guess[2] * u2[p];
            square += mass[p] * u0[p] * u0[p];
        }
    }
    transport->square += square;
    conditions_impose(transport->conditions, batch, transport->u[NEXT]);
}

bool transport_end_preparing(Transport *transport, Error *error)
{
    const Space *space = transport->space;
    conditions_load(transport->conditions, transport->explicit[NEXT]);
    transport->size =
        sqrt(comm_sum_one(&space->domain->comm, vec_sum(transport->square)) / space->volume);
    bool changing = false;
    for (int c = 0; c < transport->components; c++)
        changing |= transport->sources[c].changes;
    return !changing || check_sources(transport, error);
}

double transport_error_goal(const Transport *transport)
{
    const Settings *settings = &transport->session->settings;
    const double relative =
        settings->relative_tolerance > 0 ? settings->relative_tolerance : DEFAULT_TOLREL;
    return (settings->transient ? SAFETY : STEADY_SAFETY) * relative *
           fmax(transport->size, settings->absolute_tolerance);
}

/* An error is at most the residual over the operator's least eigenvalue. That of the mass term
 * counts for only a hundredth, since errors that diffusion leaves alone add up from step to step.
 */
static Accuracy accuracy_of(const Transport *transport)
{
    const Tolerance given = transport->session->settings.helmholtz_tolerance;
    if (given.value > 0)
        return given.relative ? (Accuracy){0, given.value} : (Accuracy){given.value, 0};
    const double wavenumber = M_PI / transport->space->domain->extent;
    const double eigenvalue =
        transport->diffusivity * wavenumber * wavenumber + transport->operators->reaction / 100;
    return (Accuracy){transport_error_goal(transport) * eigenvalue, 0};
}

bool solve_succeeded(const SolveReport *report, const char *name, Error *error)
{
    if (report->converged)
        return true;
    if (!isfinite(report->residual))
        return error_failure(error, "the %s is no longer a finite number", name);
    return error_failure(error,
                         "the %s solver did not converge: %d iterations took its residual from "
                         "%.3g to %.3g",
                         name, report->iterations, report->first_residual, report->residual);
}

bool transport_solve(Transport *transport, void (*adjust)(void *context, int batch), void *context,
                     Error *error)
{
    const HelmholtzProblem problem = {transport->u[NEXT], transport->explicit[NEXT], adjust,
                                      context, accuracy_of(transport)};
    return helmholtz_solve(transport->solver, &problem, &transport->report, error) &&
           solve_succeeded(&transport->report, transport->name, error);
}

void transport_accept(Transport *transport)
{
    rotate_levels(transport->u, 1);
}

void transport_undo_stage(Transport *transport)
{
    rotate_levels(transport->u, LEVELS - 1);
    rotate_levels(transport->explicit, LEVELS - 1);
}

void transport_drop_middle_stage(Transport *transport)
{
    swap_levels(transport->u, 1, 2);
    rotate_levels(transport->explicit, LEVELS - 1);
}
