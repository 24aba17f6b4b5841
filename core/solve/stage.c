/* Convection and the forces that depend on the solution are explicit, from the state at the start,
 * for all fields at once. Properties and boundary values are taken from the state extrapolated to
 * the end. The fields are then independent, and are solved in turn; but scalars with nonlinear
 * terms come last, and together. */
#include "solve/stage.h"

#include <string.h>

#include "base/clock.h"
#include "base/memory.h"
#include "models/darcy/porous.h"
#include "models/moving/ale.h"
#include "sem/derivatives.h"
#include "solve/time_error.h"

/* A viscosity proportional to the rate of strain would swing for ever if it followed at once. */
#define EDDY_RELAXATION 0.5

static const double present[LEVELS] = {1};

/* The manual's equations 5.1 and 5.2. */
static void find_invariants(const Space *space, const State *state, Vec *const *invariants)
{
    const int points = space->points;
    Vec *blend = NEW_ARRAY(Vec, (size_t)(3 + STRAINS + 9) * points), *e = blend + 3 * points,
        *u[3] = {NULL};
    for (int batch = 0; batch < space->batch_count; batch++) {
        const size_t first = (size_t)batch * points;
        for (int c = 0; c < 3 && state->levels[VARIABLE_UX + c][0]; c++) {
            u[c] = memset(blend + c * points, 0, points * sizeof(Vec));
            for (int j = 0; j < LEVELS; j++)
                for (int p = 0; state->weights[j] != 0 && p < points; p++)
                    u[c][p] += state->weights[j] * state->levels[VARIABLE_UX + c][j][first + p];
        }
        nodal_strain(space, batch, u, e, e + STRAINS * points);
        for (int p = 0; p < points; p++) {
            const Vec xx = e[STRAIN_XX * points + p], yy = e[STRAIN_YY * points + p];
            const Vec zz = e[STRAIN_ZZ * points + p], xy = e[STRAIN_XY * points + p];
            const Vec yz = e[STRAIN_YZ * points + p], xz = e[STRAIN_XZ * points + p];
            /* Without the divergence, which is only error, SI2 keeps the sign that users count on.
             */
            invariants[0][first + p] =
                -(xx * xx + yy * yy + zz * zz) / 2 - xy * xy - yz * yz - xz * xz;
            invariants[1][first + p] =
                xx * yy * zz + 2 * xy * yz * xz - xx * yz * yz - yy * xz * xz - zz * xy * xy;
        }
    }
    free(blend);
}

/* True if a field's sources and fluxes depend on no other. */
static bool stands_alone(const Transport *transport)
{
    const VariableSet others = VARIABLES_SOLUTION & ~VARIABLE_BIT(field_variable(transport->field));
    return !transport->exchanges &&
           !((transport->sources->given[0]->variables | transport->conditions->variables) & others);
}

/* The bounds of a steady field are not known until those it depends on have been found. */
static VariableSet find_concentrations(const Simulation *simulation)
{
    const Settings *settings = &simulation->session->settings;
    VariableSet found = 0;
    for (int field = FIELD_SCALAR; field < FIELD_SCALAR + settings->scalar_count; field++)
        if (simulation->bounds[field].low >= 0 && simulation->bounds[field].high > 0 &&
            (settings->transient || stands_alone(simulation->fields[field])))
            found |= VARIABLE_BIT(field_variable(field));
    return settings->classic ? 0 : found;
}

static State blend_levels(const Simulation *simulation, double time, const double *weights)
{
    State state = {.time = time, .concentrations = find_concentrations(simulation)};
    memcpy(state.weights, weights, sizeof state.weights);
    for (int j = 0; j < LEVELS; j++) {
        for (int c = 0; c < simulation->space->dim; c++)
            state.levels[VARIABLE_UX + c][j] = simulation->given_velocity[j][c];
        for (int c = 0; simulation->motion && c < simulation->space->dim; c++)
            state.mesh_velocity[c][j] = simulation->motion->velocity[j][c];
        EACH_TRANSPORT (transport, simulation)
            for (int c = 0; c < transport->components && transport->field == transport->role.field;
                 c++)
                state.levels[field_variable(transport->field) + c][j] = transport->u[j][c];
        if (simulation->swirl)
            state.levels[VARIABLE_UZ][j] = simulation->swirl->u[j][0];
    }
    return state;
}

static State with_invariants(Simulation *simulation, State state, int moment)
{
    Vec *const *invariants = simulation->invariants[moment];
    if (invariants[0])
        find_invariants(simulation->fluid, &state, invariants);
    for (int j = 0; j < LEVELS; j++) {
        state.levels[VARIABLE_SI2][j] = invariants[0];
        state.levels[VARIABLE_SI3][j] = invariants[1];
    }
    return state;
}

State stage_state(Simulation *simulation, double time, const double *weights, int moment)
{
    return with_invariants(simulation, blend_levels(simulation, time, weights), moment);
}

State stage_present(Simulation *simulation, int moment)
{
    return stage_state(simulation, simulation->time, present, moment);
}

bool stage_update_coefficients(Simulation *simulation, const State *ahead, double fraction,
                               Error *error)
{
    if (simulation->turbulence)
        turbulence_update(simulation->turbulence, simulation->invariants[NOW][0], fraction);
    for (int field = 0; field < MAX_FIELDS; field++)
        if (simulation->coefficients[field] &&
            !coefficients_update(simulation->coefficients[field], ahead, simulation->motion, error))
            return false;
    return !simulation->compartments || compartments_update(simulation->compartments, ahead, error);
}

/* True if a steady temperature is to be found, and the session does not say where to start. */
static bool lacks_guess(const Simulation *simulation)
{
    const Session *session = simulation->session;
    const Value *initial = session->fields[FIELD_TEMPERATURE].initial;
    bool steady = !session->settings.transient;
    for (int k = 0; k < session->restart_count; k++)
        steady |= !session->restarts[k].path && session->restarts[k].fields.temperature;
    return steady && !initial->statement && !initial->routine && initial->number == 0;
}

bool stage_evaluate_initial(Simulation *simulation, int field, double time, bool all, Error *error)
{
    const Transport *transport = simulation->fields[field];
    const Space *space = transport ? transport->space : simulation->fluid;
    const Role role = transport ? transport->role : (Role){.field = field, .count = space->dim};
    const Value *values = simulation->session->fields[role.field].initial +
                          (role.field == FIELD_VELOCITY ? role.first : 0);
    Vec *const *u = simulation_field(simulation, field);
    const State state = {.time = time};
    bool ok = true;
    for (int c = 0; u && ok && c < role.count; c++) {
        Statement statement;
        ok = statement_compile(&statement, simulation->session, &values[c], error);
        const bool wanted = ok && (all ? !statement.zero : statement.changes);
        for (int batch = 0; wanted && batch < space->batch_count; batch++)
            statement_on_lanes(&statement, space, &state, batch, ALL_LANES, false,
                               u[c] + (size_t)batch * space->points);
        ok = ok && statement_check(&statement, error);
        statement_release(&statement);
    }
    if (all && field == FIELD_TEMPERATURE && transport && !role.swirl && lacks_guess(simulation))
        transport_guess_level(simulation->fields[field], &state);
    return comm_agree(&simulation->domain->comm, ok, error);
}

double stage_frequency(const Simulation *simulation)
{
    return simulation->estimate ? simulation->estimate->explicit_rate : 0;
}

static void convect_batch(const Simulation *simulation, const BdfExt *scheme, int batch)
{
    const Space *fluid = simulation->fluid;
    Vec *in[2 * MAX_COMPONENTS + MAX_TRANSPORTS],
        *out[2 * MAX_COMPONENTS + MAX_TRANSPORTS] = {NULL};
    int count = fluid->dim;
    space_batch_of(fluid, batch, count, simulation_field(simulation, FIELD_VELOCITY), in);
    EACH_TRANSPORT (transport, simulation) {
        if (!transport->convected)
            continue;
        const int first = transport->field == FIELD_VELOCITY ? 0 : count++;
        space_batch_of(fluid, batch, transport->components, transport_convected(transport, 0),
                       in + first);
        space_batch_of(fluid, batch, transport->components, transport->terms[0], out + first);
    }
    convection_batch(simulation->convection, batch, in, out);
    if (out[0])
        convection_add_grad_div(simulation->convection, batch, scheme->ages[0],
                                stage_frequency(simulation), out);
}

static void follow_characteristics(Simulation *simulation, const BdfExt *scheme)
{
    Transport *velocity = simulation->fields[FIELD_VELOCITY];
    characteristics_begin(simulation->characteristics,
                          velocity ? velocity->u : simulation->given_velocity,
                          simulation->cfl_rate);
    EACH_TRANSPORT (transport, simulation)
        if (transport->convected)
            characteristics_carry(simulation->characteristics, scheme, transport);
}

/* A viscosity that depends on the rate of strain is part of the stiffest term, where extrapolation
 * is stable only to second order if the fluid thins with shear, and to first if it thickens. */
static State state_ahead(Simulation *simulation, const BdfExt *scheme)
{
    State ahead = stage_state(simulation, scheme->time,
                              simulation->thickening ? present : scheme->vorticity, AHEAD);
    memcpy(ahead.weights, scheme->guess, sizeof ahead.weights);
    return ahead;
}

/* PRESOLVE leaves the mesh where it is. */
static bool moves(const Simulation *simulation, const BdfExt *scheme)
{
    return simulation->motion && scheme->bdf0 > 0;
}

/* On a fixed mesh the explicit terms are formed along with the right side, while in cache. */
static void prepare_batch(Simulation *simulation, const BdfExt *scheme, const State *now,
                          const State *ahead, int batch)
{
    const bool convecting = simulation->convection && batch < simulation->fluid->batch_count;
    if (convecting)
        convect_batch(simulation, scheme, batch);
    EACH_TRANSPORT (transport, simulation) {
        if (batch >= transport->space->batch_count)
            continue;
        if (!moves(simulation, scheme))
            transport_form_explicit(transport, now, batch, convecting && transport->convected,
                                    scheme->bdf0 > 0);
        transport_prepare(transport, scheme, ahead, batch);
        if (transport->exchanges && scheme->bdf0 == 0)
            compartments_add_gain(simulation->compartments, transport, batch,
                                  transport->terms[NEXT][0] +
                                      (size_t)batch * transport->space->points);
    }
}

bool stage_prepare(Simulation *simulation, const BdfExt *scheme, double from, Error *error)
{
    const State now = stage_state(simulation, from, present, NOW);
    EACH_TRANSPORT (transport, simulation)
        transport_begin(transport, scheme);
    if (moves(simulation, scheme) && !moving_advance(simulation, scheme, &now, error))
        return false;
    const State ahead = state_ahead(simulation, scheme);
    if (!stage_update_coefficients(simulation, &ahead, scheme->bdf0 > 0 ? EDDY_RELAXATION : 1,
                                   error))
        return false;
    if (moves(simulation, scheme) && simulation->pressure &&
        !simulation->pressure->follow(simulation->pressure, error))
        return false;
    EACH_TRANSPORT (transport, simulation)
        if (!transport_look_ahead(transport, scheme, &ahead, error))
            return false;
    const Pressure *pressure = simulation->pressure;
    if (pressure && pressure->velocity->conditions->values_change &&
        !pressure_check_flux(pressure, scheme->time, error))
        return false;
    if (pressure && pressure->extrapolate_curl_curl)
        pressure->extrapolate_curl_curl(simulation->pressure, scheme);
    if (simulation->characteristics)
        follow_characteristics(simulation, scheme);
    for (int batch = 0; batch < simulation->space->batch_count; batch++)
        prepare_batch(simulation, scheme, &now, &ahead, batch);
    EACH_TRANSPORT (transport, simulation)
        if (!transport_end_preparing(transport, error))
            return false;
    if (moves(simulation, scheme))
        moving_adjust_forces(simulation);
    return true;
}

void stage_record(Simulation *simulation, Work work, double seconds, int iterations)
{
    simulation->effort[work].seconds += seconds;
    simulation->effort[work].iterations += iterations;
    simulation->effort[work].latest_iterations += iterations;
}

static bool solve_field(Simulation *simulation, Transport *transport, const BdfExt *scheme,
                        Error *error)
{
    const double start = clock_seconds();
    Pressure *pressure = simulation->pressure;
    if (transport->field != FIELD_VELOCITY || !pressure) {
        const bool ok = transport_solve(transport, NULL, NULL, error);
        stage_record(simulation,
                     transport->role.swirl || transport->dilatation ? WORK_VELOCITY : WORK_SCALARS,
                     clock_seconds() - start, transport->report.iterations);
        return ok;
    }
    if (simulation->circuits)
        circuits_predict(simulation->circuits, scheme);
    if (!pressure->advance(pressure, scheme, error) ||
        (simulation->circuits && !circuits_correct(simulation->circuits, scheme, error)))
        return false;
    if (simulation->forced_flow)
        forced_flow_correct(simulation->forced_flow, scheme);
    stage_record(simulation, WORK_PRESSURE, pressure->seconds, pressure->report.iterations);
    stage_record(simulation, WORK_VELOCITY, clock_seconds() - start - pressure->seconds,
                 transport->report.iterations);
    return true;
}

static bool solve_compartments(Simulation *simulation, Error *error)
{
    const double start = clock_seconds();
    int iterations = 0;
    const bool ok = compartments_solve(simulation->compartments, &iterations, error);
    stage_record(simulation, WORK_SCALARS, clock_seconds() - start, iterations);
    return ok;
}

/* The other fields have been solved. A velocity that is given, or the mesh's, is extrapolated. */
static bool solve_nonlinear(Simulation *simulation, const BdfExt *scheme, Error *error)
{
    const double start = clock_seconds();
    const bool extrapolates = simulation->given_velocity[0][0] || simulation->motion;
    State end = blend_levels(simulation, scheme->time, extrapolates ? scheme->guess : present);
    EACH_TRANSPORT (transport, simulation)
        for (int c = 0; c < transport->components && transport->field == transport->role.field; c++)
            state_replace(&end, field_variable(transport->field) + c, transport->u[NEXT][c]);
    if (simulation->swirl)
        state_replace(&end, VARIABLE_UZ, simulation->swirl->u[NEXT][0]);
    end = with_invariants(simulation, end, NOW);
    int iterations = 0;
    const bool ok = nonlinear_step_solve(simulation->nonlinear, scheme, &end, &iterations, error);
    stage_record(simulation, WORK_SCALARS, clock_seconds() - start, iterations);
    return ok;
}

static bool advance_given_velocity(Simulation *simulation, double time, Error *error)
{
    Vec *(*levels)[MAX_COMPONENTS] = simulation->given_velocity;
    if (!levels[0][0])
        return true;
    levels_rotate(levels, 1);
    if (simulation->session->settings.darcy) {
        porous_find_flux(simulation);
        return true;
    }
    for (int c = 0; c < simulation->fluid->dim; c++)
        memcpy(levels[0][c], levels[1][c], simulation->fluid->size * sizeof(Vec));
    return simulation->velocity_restarted ||
           stage_evaluate_initial(simulation, FIELD_VELOCITY, time, false, error);
}

bool stage_advance(Simulation *simulation, const BdfExt *scheme, double from, Error *error)
{
    const double start = clock_seconds(), moving = simulation->effort[WORK_MESH].seconds;
    if (simulation->forced_flow)
        forced_flow_predict(simulation->forced_flow, scheme);
    if (!stage_prepare(simulation, scheme, from, error))
        return false;
    stage_record(simulation, WORK_EXPLICIT,
                 clock_seconds() - start - (simulation->effort[WORK_MESH].seconds - moving), 0);
    EACH_TRANSPORT (transport, simulation)
        if (!transport->exchanges && !transport->iterating &&
            !solve_field(simulation, transport, scheme, error))
            return false;
    if (simulation->compartments && !solve_compartments(simulation, error))
        return false;
    if (simulation->nonlinear && !solve_nonlinear(simulation, scheme, error))
        return false;
    EACH_TRANSPORT (transport, simulation)
        transport_accept(transport);
    return advance_given_velocity(simulation, scheme->time, error) &&
           (!moves(simulation, scheme) || moving_find_velocity(simulation, scheme, error));
}
