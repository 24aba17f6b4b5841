#include "solve/stage_state.h"

#include <string.h>

#include "base/memory.h"
#include "sem/derivatives.h"

static const double present[LEVELS] = {1};

/* Of the rate of strain e: SI2 = -(e : e) / 2 and SI3 = det e (the NEKTON manual's equations 5.1
 * and 5.2). */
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
    const VariableSet others = VARIABLES_SOLUTION & ~VARIABLE_BIT(transport->role.variable);
    return !transport->exchanges &&
           !((sources_variables(transport->sources) | transport->conditions->variables) & others);
}

/* The bounds of a steady field are not known until those it depends on have been found. */
static VariableSet find_concentrations(const Simulation *simulation)
{
    const Settings *settings = &simulation->session->settings;
    VariableSet found = 0;
    EACH_TRANSPORT (transport, simulation) {
        const Interval bounds = simulation->bounds[transport->field];
        if (transport->role.field >= FIELD_SCALAR && bounds.low >= 0 && bounds.high > 0 &&
            (settings->transient || stands_alone(transport)))
            found |= VARIABLE_BIT(transport->role.variable);
    }
    return settings->methods.reflected_rates ? found : 0;
}

static State blend_levels(const Simulation *simulation, double time, const double *weights)
{
    State state = {.time = time, .concentrations = find_concentrations(simulation)};
    memcpy(state.weights, weights, sizeof state.weights);
    for (int k = 0; k < simulation->registry.count; k++) {
        const NamedField *field = simulation->registry.items[k];
        const int variable = field->info ? field->info->variable : FIELD_NONE;
        for (int j = 0; variable != FIELD_NONE && j < LEVELS; j++)
            for (int c = 0; c < field->components; c++)
                state.levels[variable + c][j] = named_field_level(field, j, c);
    }
    for (int j = 0; j < LEVELS; j++) {
        for (int c = 0; simulation->mesh_velocity && c < simulation->space->dim; c++)
            state.mesh_velocity[c][j] = simulation->mesh_velocity->levels[j][c];
        if (simulation->swirl) /* also where its own variable is TEMP */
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

/* A viscosity that depends on the rate of strain is part of the stiffest term, where extrapolation
 * is stable only to second order if the fluid thins with shear, and to first if it thickens. */
State stage_ahead(Simulation *simulation, const BdfExt *scheme)
{
    State ahead = stage_state(simulation, scheme->time,
                              simulation->thickening ? present : scheme->vorticity, AHEAD);
    memcpy(ahead.weights, scheme->guess, sizeof ahead.weights);
    return ahead;
}

State stage_end(Simulation *simulation, const BdfExt *scheme)
{
    const bool extrapolates = simulation->given_velocity[0][0] || simulation->mesh_velocity;
    State end = blend_levels(simulation, scheme->time, extrapolates ? scheme->guess : present);
    EACH_TRANSPORT (transport, simulation)
        for (int c = 0; c < transport->components; c++)
            state_replace(&end, transport->role.variable + c, transport->u[NEXT][c]);
    if (simulation->swirl)
        state_replace(&end, VARIABLE_UZ, simulation->swirl->u[NEXT][0]);
    return with_invariants(simulation, end, NOW);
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
    if (all && field == FIELD_TEMPERATURE && transport && lacks_guess(simulation))
        transport_guess_level(simulation->fields[field], &state);
    return comm_agree(&simulation->domain->comm, ok, error);
}
