/* A step treats convection, forces and sources explicitly for all fields at once, from the state at
 * its start, and then solves for each field in turn. */
#include "physics/simulation.h"

#include <math.h>
#include <string.h>

#include "base/clock.h"
#include "base/memory.h"
#include "physics/diagnosis.h"
#include "physics/filter.h"
#include "physics/step_size.h"

/* NOLINTBEGIN(bugprone-macro-parentheses): it declares its first argument */
#define EACH_TRANSPORT(transport, simulation)                                                      \
    for (Transport *const *each = (simulation)->fields, *transport = NULL;                         \
         each < (simulation)->fields + MAX_FIELDS; each++)                                         \
        if ((transport = *each))
/* NOLINTEND(bugprone-macro-parentheses) */

static const double present[LEVELS] = {1};

static bool create_fields(Simulation *simulation, Error *error)
{
    const Session *session = simulation->session;
    for (int field = 0; field < MAX_FIELDS; field++) {
        if (!session_solves(session, field))
            continue;
        simulation->fields[field] = transport_create(session, field, simulation->laplacian, error);
        if (!simulation->fields[field])
            return false;
    }
    Transport *velocity = simulation->fields[FIELD_VELOCITY];
    if (velocity)
        simulation->pressure =
            (session->settings.split ? splitting_create : uzawa_create)(velocity, error);
    return !velocity || simulation->pressure;
}

static void create_convection(Simulation *simulation)
{
    const Settings *settings = &simulation->session->settings;
    const Space *space = simulation->space;
    const Transport *velocity = simulation->fields[FIELD_VELOCITY];
    int scalars = 0;
    EACH_TRANSPORT (transport, simulation)
        scalars += transport != velocity && transport->convected;
    const bool self_convected = velocity && velocity->convected;
    if (!self_convected && scalars == 0)
        return;
    simulation->convection =
        convection_create(space, space->dim + scalars, self_convected, settings->dealias);
    simulation->courant = courant_create(space);
    for (int c = 0; !velocity && c < space->dim; c++)
        simulation->given_velocity[c] = space_field(space);
}

static bool check_level_is_fixed(const Simulation *simulation, Error *error)
{
    const Transport *heat = simulation->fields[FIELD_TEMPERATURE];
    if (simulation->session->settings.transient || !heat || heat->conditions->conductance ||
        !heat->conditions->masks[0]->empty)
        return true;
    return error_input(error, simulation->session->path, 0,
                       "nothing fixes the level of the steady temperature; give at least one face "
                       "a TEMP or CONVECTION condition");
}

Simulation *simulation_create(const Comm *comm, const Session *session, Error *error)
{
    Simulation *simulation = NEW(Simulation);
    const Settings *settings = &session->settings;
    simulation->session = session;
    simulation->domain = domain_create(comm, session->mesh, settings->axisymmetric, error);
    if (simulation->domain && session_check_faces(session, simulation->domain->topology, error))
        simulation->space = space_create(simulation->domain, settings->norder);
    if (simulation->space && space_check(simulation->space, error))
        simulation->laplacian = laplacian_create(simulation->space);
    if (!simulation->laplacian || !create_fields(simulation, error) ||
        !check_level_is_fixed(simulation, error)) {
        simulation_destroy(simulation);
        return NULL;
    }
    create_convection(simulation);
    simulation->filter =
        filter_matrix(&simulation->space->rule, settings->filter_modes, settings->filter_weight);
    return simulation;
}

void simulation_destroy(Simulation *simulation)
{
    if (!simulation)
        return;
    courant_destroy(simulation->courant);
    convection_destroy(simulation->convection);
    pressure_destroy(simulation->pressure);
    for (int field = 0; field < MAX_FIELDS; field++)
        transport_destroy(simulation->fields[field]);
    for (int c = 0; c < MAX_COMPONENTS; c++)
        free(simulation->given_velocity[c]);
    laplacian_destroy(simulation->laplacian);
    space_destroy(simulation->space);
    domain_destroy(simulation->domain);
    free(simulation);
}

Vec *const *simulation_field(const Simulation *simulation, int field)
{
    if (simulation->fields[field])
        return simulation->fields[field]->u[0];
    return field == FIELD_VELOCITY && simulation->given_velocity[0] ? simulation->given_velocity
                                                                    : NULL;
}

static State state_at(const Simulation *simulation, double time, const double *weights)
{
    State state = {.time = time};
    memcpy(state.weights, weights, sizeof state.weights);
    for (int j = 0; j < LEVELS; j++) {
        for (int c = 0; c < simulation->space->dim; c++)
            state.levels[VARIABLE_UX + c][j] = simulation->given_velocity[c];
        EACH_TRANSPORT (transport, simulation)
            for (int c = 0; c < transport->components; c++)
                state.levels[transport->field == FIELD_VELOCITY ? VARIABLE_UX + c : VARIABLE_TEMP]
                            [j] = transport->u[j][c];
    }
    return state;
}

/* Evaluates a field's initial conditions: all, or only those that use TIME. */
static bool evaluate_initial(Simulation *simulation, int field, double time, bool all, Error *error)
{
    const Space *space = simulation->space;
    Vec *const *u = simulation_field(simulation, field);
    const State state = {.time = time};
    bool ok = true;
    for (int c = 0; u && ok && c < (field == FIELD_VELOCITY ? space->dim : 1); c++) {
        Statement statement;
        ok = statement_compile(&statement, simulation->session,
                               &simulation->session->fields[field].initial[c], error);
        const bool wanted = ok && (all ? !statement.zero : statement.changes);
        for (int batch = 0; wanted && batch < space->batch_count; batch++)
            statement_on_batch(&statement, space, &state, batch, false,
                               u[c] + (size_t)batch * space->points);
        ok = ok && statement_check(&statement, error);
        statement_release(&statement);
    }
    return comm_agree(&simulation->domain->comm, ok, error);
}

bool simulation_initialise(Simulation *simulation, double time, Error *error)
{
    simulation->start_time = simulation->time = time;
    for (int field = 0; field < MAX_FIELDS; field++)
        if (simulation_field(simulation, field) &&
            !evaluate_initial(simulation, field, time, true, error))
            return false;
    return true;
}

static void measure_rate(Simulation *simulation)
{
    if (simulation->courant)
        simulation->rate =
            courant_rate(simulation->courant, simulation_field(simulation, FIELD_VELOCITY));
}

/* How fast the body forces alone would raise the rate: all there is to go by in a fluid at rest. */
static double rate_growth(Simulation *simulation, const State *now)
{
    Transport *velocity = simulation->fields[FIELD_VELOCITY];
    const Space *space = simulation->space;
    if (!velocity || !simulation->courant || simulation->session->settings.fixed_step)
        return 0;
    Vec *const *force = velocity->explicit[NEXT], *parts[MAX_COMPONENTS];
    for (int batch = 0; batch < space->batch_count; batch++) {
        space_batch_of(space, batch, space->dim, force, parts);
        transport_add_sources(velocity, now, batch, parts);
    }
    for (int c = 0; c < space->dim; c++)
        for (size_t i = 0; i < space->size; i++)
            force[c][i] *= vec_inverse(velocity->capacity * space->mass[i]);
    return courant_rate(simulation->courant, force);
}

bool simulation_start(Simulation *simulation, Error *error)
{
    const State now = state_at(simulation, simulation->time, present);
    Pressure *pressure = simulation->pressure;
    EACH_TRANSPORT (transport, simulation)
        if (!transport_start(transport, &now, error))
            return false;
    if (pressure && !pressure_check_flux(pressure, now.time, error))
        return false;
    if (pressure && pressure->admit && simulation->pressure_known)
        pressure->admit(pressure);
    measure_rate(simulation);
    simulation->preferred_step = step_size_first(&simulation->session->settings, simulation->rate,
                                                 rate_growth(simulation, &now));
    return true;
}

static void prepare_batch(Simulation *simulation, const Weights *weights, const State *now,
                          int batch)
{
    const Space *space = simulation->space;
    if (simulation->convection) {
        Vec *in[MAX_COMPONENTS + MAX_FIELDS], *out[MAX_COMPONENTS + MAX_FIELDS] = {NULL};
        int count = space->dim;
        space_batch_of(space, batch, count, simulation_field(simulation, FIELD_VELOCITY), in);
        EACH_TRANSPORT (transport, simulation) {
            if (!transport->convected)
                continue;
            const int first = transport->field == FIELD_VELOCITY ? 0 : count++;
            space_batch_of(space, batch, transport->components, transport->u[0], in + first);
            space_batch_of(space, batch, transport->components, transport->explicit[0],
                           out + first);
        }
        convection_batch(simulation->convection, batch, in, out);
    }
    EACH_TRANSPORT (transport, simulation)
        transport_prepare(transport, weights, now, batch);
}

static bool prepare(Simulation *simulation, const Weights *weights, double from, Error *error)
{
    const State now = state_at(simulation, from, present);
    const State ahead = state_at(simulation, weights->time, weights->guess);
    EACH_TRANSPORT (transport, simulation)
        if (!transport_begin(transport, weights, &ahead, error))
            return false;
    const Pressure *pressure = simulation->pressure;
    if (pressure && pressure->velocity->conditions->values_change &&
        !pressure_check_flux(pressure, weights->time, error))
        return false;
    for (int batch = 0; batch < simulation->space->batch_count; batch++)
        prepare_batch(simulation, weights, &now, batch);
    EACH_TRANSPORT (transport, simulation)
        if (!transport_end_preparing(transport, error))
            return false;
    return true;
}

static void record(Simulation *simulation, Work work, double seconds, int iterations)
{
    simulation->effort[work].seconds += seconds;
    simulation->effort[work].iterations += iterations;
    simulation->effort[work].latest_iterations += iterations;
}

static bool solve_field(Simulation *simulation, Transport *transport, const Weights *weights,
                        Error *error)
{
    const double start = clock_seconds();
    Pressure *pressure = simulation->pressure;
    if (transport->field != FIELD_VELOCITY) {
        const bool ok = transport_solve(transport, NULL, NULL, error);
        record(simulation, WORK_SCALARS, clock_seconds() - start, transport->report.iterations);
        return ok;
    }
    if (!pressure->advance(pressure, weights, error))
        return false;
    record(simulation, WORK_PRESSURE, pressure->seconds, pressure->report.iterations);
    record(simulation, WORK_VELOCITY, clock_seconds() - start - pressure->seconds,
           transport->report.iterations);
    return true;
}

/* Takes every field from time `from` to the time of the weights. */
static bool advance(Simulation *simulation, const Weights *weights, double from, Error *error)
{
    const double start = clock_seconds();
    if (!prepare(simulation, weights, from, error))
        return false;
    record(simulation, WORK_EXPLICIT, clock_seconds() - start, 0);
    EACH_TRANSPORT (transport, simulation)
        if (!solve_field(simulation, transport, weights, error))
            return false;
    EACH_TRANSPORT (transport, simulation)
        transport_accept(transport);
    return !simulation->given_velocity[0] || simulation->velocity_restarted ||
           evaluate_initial(simulation, FIELD_VELOCITY, weights->time, false, error);
}

/* The first step of a third-order run. */
static bool advance_in_stages(Simulation *simulation, double step, double end, Error *error)
{
    const double from = simulation->time, part = FIRST_STAGE * step;
    const Weights first = weights_multistep(1, 1, 1, &part, from + part);
    const Weights second = weights_second_stage(step, end);
    /* The staggered scheme leans on the pressure at the start; a rehearsal provides it. */
    if (simulation->pressure && !simulation->session->settings.split &&
        !simulation->pressure_known) {
        if (!advance(simulation, &first, from, error))
            return false;
        EACH_TRANSPORT (transport, simulation)
            transport_undo_stage(transport);
    }
    if (!advance(simulation, &first, from, error) ||
        !advance(simulation, &second, first.time, error))
        return false;
    EACH_TRANSPORT (transport, simulation)
        transport_drop_middle_stage(transport);
    return true;
}

static bool advance_in_time(Simulation *simulation, double step, double end, Error *error)
{
    const Settings *settings = &simulation->session->settings;
    if (simulation->step == 0 && settings->time_order == 3)
        return advance_in_stages(simulation, step, end, error);
    const double *steps = simulation->steps;
    const double ages[LEVELS] = {step, step + steps[0], step + steps[0] + steps[1]};
    const Weights weights =
        weights_multistep(settings->time_order, settings->extrapolation_order,
                          simulation->step < LEVELS ? simulation->step + 1 : LEVELS, ages, end);
    return advance(simulation, &weights, simulation->time, error);
}

/* Returns the length of the next step, and the time at its end. */
static double choose_step(Simulation *simulation, double stop, double *end)
{
    const Settings *settings = &simulation->session->settings;
    if (simulation->step > 0)
        simulation->preferred_step =
            step_size_next(settings, simulation->preferred_step, simulation->rate);
    if (settings->fixed_step || stop <= simulation->time)
        stop = INFINITY;
    if (settings->end_time != 0 && stop > settings->end_time - 1e-4 * simulation->preferred_step)
        stop = settings->end_time;
    const double remaining = stop - simulation->time;
    const double step = step_size_to_reach(simulation->preferred_step, remaining);
    *end = step == remaining ? stop : simulation->time + step;
    return step;
}

static void filter_fields(const Simulation *simulation)
{
    EACH_TRANSPORT (transport, simulation) {
        filter_apply(&simulation->filter, simulation->space, transport->components,
                     transport->u[0]);
        for (int batch = 0; batch < simulation->space->batch_count; batch++)
            conditions_impose(transport->conditions, batch, transport->u[0]);
    }
}

static bool check_stability(Simulation *simulation, double step, Error *error)
{
    const char *fault = simulation->fields[FIELD_VELOCITY]
                            ? watch_velocity(&simulation->watch, simulation->rate, step)
                            : NULL;
    EACH_TRANSPORT (transport, simulation)
        if (!fault)
            fault = watch_size(&simulation->watch, transport->field, simulation->step,
                               transport->size, simulation->rate * step);
    return !fault || error_failure(error, "%s", fault);
}

bool simulation_step(Simulation *simulation, double stop, Error *error)
{
    const Settings *settings = &simulation->session->settings;
    for (int work = 0; work < WORK_KINDS; work++)
        simulation->effort[work].latest_iterations = 0;
    if (!settings->transient) {
        const Weights weights = weights_steady(simulation->time);
        simulation->step++;
        return advance(simulation, &weights, simulation->time, error) ||
               diagnose(simulation, 0, error);
    }
    double end = 0;
    const double step = choose_step(simulation, stop, &end);
    if (!advance_in_time(simulation, step, end, error))
        return diagnose(simulation, step, error);

    const double start = clock_seconds();
    memmove(simulation->steps + 1, simulation->steps, (LEVELS - 1) * sizeof step);
    simulation->steps[0] = step;
    simulation->time = end;
    simulation->step++;
    if (settings->filter_weight > 0)
        filter_fields(simulation);
    measure_rate(simulation);
    record(simulation, WORK_EXPLICIT, clock_seconds() - start, 0);
    return check_stability(simulation, step, error) || diagnose(simulation, step, error);
}

bool simulation_finished(const Simulation *simulation)
{
    const Settings *settings = &simulation->session->settings;
    if (!settings->transient)
        return simulation->step > 0;
    return settings->end_time != 0 ? simulation->time >= settings->end_time
                                   : simulation->step >= settings->step_count;
}
