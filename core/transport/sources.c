/* A force is per mass, and a heat source per volume. A swirl w adds w^2 / r to the radial force and
 * -v w / r to its own. */
#include "transport/sources.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

static bool is_lagged(const Property *given)
{
    return given->variables & VARIABLES_SOLUTION;
}

static bool evaluate_constant(Sources *sources, int component, Error *error)
{
    const Space *space = sources->role.coefficients->space;
    Property *given = sources->given[component];
    if (given->zero || given->variables & VARIABLES_CHANGING)
        return true;
    Vec *values = sources->constant[component] = space_field(space);
    for (int batch = 0; batch < space->batch_count; batch++, values += space->points)
        property_on_batch(given, &(State){0}, batch, true, values);
    return property_check(given, error);
}

Sources *sources_create(const Session *session, const Role *role, Error *error)
{
    const Settings *settings = &session->settings;
    const Space *space = role->coefficients->space;
    const bool fluid = role->field == FIELD_VELOCITY, velocity = fluid && !role->swirl;
    Sources *sources = NEW(Sources);
    sources->role = *role;
    sources->local = NEW_ARRAY(Vec, space->points);
    sources->swirling =
        role->swirl || (velocity && (settings->swirl || settings->swirl_as_temperature));
    sources->swirling &= settings->flow_advection && !session->swirl_forces_given;
    if (velocity && settings->heat && !settings->swirl_as_temperature) {
        const double angle = settings->gravity_angle * M_PI / 180;
        sources->buoyancy[0] = -settings->buoyancy * sin(angle);
        sources->buoyancy[1] = settings->buoyancy * cos(angle);
        sources->reference = settings->reference_temperature;
    }
    sources->lagged = sources->swirling || sources->buoyancy[0] != 0 || sources->buoyancy[1] != 0;
    for (int c = 0; c < role->count; c++) {
        const Value force =
            fluid ? session_source(session, FIELD_VELOCITY, role->first + c) : (Value){0};
        sources->given[c] = property_create(session, space, role->field, PROPERTY_SOURCE,
                                            fluid ? &force : NULL, error);
        if (!sources->given[c] || !evaluate_constant(sources, c, error)) {
            sources_destroy(sources);
            return NULL;
        }
        sources->lagged |= is_lagged(sources->given[c]);
    }
    if (role_may_iterate(role, settings))
        sources->implicit = sources->given[0]->variables & VARIABLES_SCALAR;
    for (int k = 0; role_is_scalar(role) && k < sources->given[0]->count; k++)
        sources->given[0]->statements[k].is_rate = true;
    return sources;
}

void sources_destroy(Sources *sources)
{
    if (!sources)
        return;
    for (int c = 0; c < MAX_COMPONENTS; c++) {
        property_destroy(sources->given[c]);
        free(sources->constant[c]);
        free(sources->velocity[c]);
    }
    hydrostatic_destroy(sources->hydrostatic);
    free(sources->local);
    free(sources);
}

/* out += factor * the integrals of values[point]. */
static void add(const Sources *sources, int batch, bool per_mass, double factor, const Vec *values,
                Vec *out)
{
    const Coefficients *coefficients = sources->role.coefficients;
    const int points = coefficients->space->points;
    const Vec *mass = (per_mass ? coefficients->laplacian->mass : coefficients->space->mass) +
                      (size_t)batch * points;
    factor *= per_mass ? coefficients->capacity.typical : 1;
    for (int p = 0; p < points; p++)
        out[p] += factor * mass[p] * values[p];
}

static void add_given(Sources *sources, const State *state, int batch, int component, Vec *out)
{
    const Vec *constant = sources->constant[component];
    if (!constant)
        property_on_batch(sources->given[component], state, batch, true, sources->local);
    add(sources, batch, sources->role.field == FIELD_VELOCITY, 1,
        constant ? constant + (size_t)batch * sources->role.coefficients->space->points
                 : sources->local,
        out);
}

static void add_lagged(Sources *sources, const State *state, int batch, Vec *const *out)
{
    const Space *space = sources->role.coefficients->space;
    const size_t first = (size_t)batch * space->points;
    for (int c = 0; c < sources->role.count; c++) {
        if (is_lagged(sources->given[c]))
            add_given(sources, state, batch, c, out[c]);
        if (sources->buoyancy[c] == 0)
            continue;
        for (int p = 0; p < space->points; p++)
            sources->local[p] = state->levels[VARIABLE_TEMP][0][first + p] - sources->reference;
        add(sources, batch, true, sources->buoyancy[c], sources->local, out[c]);
    }
    if (!sources->swirling)
        return;
    const bool own = sources->role.swirl;
    const Vec *swirl = state->levels[VARIABLE_UZ][0] + first;
    const Vec *other = own ? state->levels[VARIABLE_UY][0] + first : swirl;
    for (int p = 0; p < space->points; p++)
        sources->local[p] = swirl[p] * other[p] * vec_inverse(space->radius[first + p]);
    add(sources, batch, true, own ? -1 : 1, sources->local, out[own ? 0 : 1]);
}

static bool uses_velocity(const Sources *sources)
{
    VariableSet used = sources->role.swirl && sources->swirling ? VARIABLE_BIT(VARIABLE_UY) : 0;
    for (int c = 0; c < sources->role.count; c++)
        used |= sources->given[c]->variables;
    return used & ((VARIABLE_BIT(sources->role.coefficients->space->dim) - 1) << VARIABLE_UX);
}

/* The state with R u (sem/hydrostatic.h) in place of the velocity, on one batch. */
static State reconstruct(Sources *sources, const State *state, int batch)
{
    const Space *space = sources->role.coefficients->space;
    const size_t first = (size_t)batch * space->points;
    State seen = *state;
    Vec *u[MAX_COMPONENTS];
    for (int c = 0; c < space->dim; c++) {
        if (!sources->velocity[c])
            sources->velocity[c] = space_field(space);
        u[c] = memset(sources->velocity[c] + first, 0, space->points * sizeof(Vec));
        for (int j = 0; j < LEVELS; j++) {
            for (int p = 0; state->weights[j] != 0 && p < space->points; p++)
                u[c][p] += state->weights[j] * state->levels[VARIABLE_UX + c][j][first + p];
            seen.levels[VARIABLE_UX + c][j] = sources->velocity[c];
        }
    }
    hydrostatic_reconstruct(sources->hydrostatic, batch, u);
    return seen;
}

void sources_add_lagged(Sources *sources, const State *state, int batch, Vec *const *out)
{
    State seen;
    if (sources->hydrostatic && uses_velocity(sources)) {
        seen = reconstruct(sources, state, batch);
        state = &seen;
    }
    const Hydrostatic *hydrostatic =
        sources->lagged && !sources->role.swirl ? sources->hydrostatic : NULL;
    add_lagged(sources, state, batch, hydrostatic ? hydrostatic_begin(hydrostatic) : out);
    if (hydrostatic)
        hydrostatic_add(hydrostatic, batch, out);
}

void sources_add_known(Sources *sources, const State *state, int batch, Vec *const *out)
{
    const Space *space = sources->role.coefficients->space;
    Vec *const *sum = out;
    for (int c = 0; c < sources->role.count; c++) {
        if (sources->given[c]->zero || is_lagged(sources->given[c]))
            continue;
        if (sources->hydrostatic && !sources->role.swirl && sum == out)
            sum = hydrostatic_begin(sources->hydrostatic);
        add_given(sources, state, batch, c, sum[c]);
    }
    if (sum != out)
        hydrostatic_add_known(sources->hydrostatic, batch, out);
    for (int c = 0; c < sources->role.count; c++) {
        for (int p = 0; sources->drive[c] != 0 && p < space->points; p++)
            out[c][p] += sources->drive[c] * space->mass[(size_t)batch * space->points + p];
    }
}

void sources_add_implicit(Sources *sources, const State *state, int batch, Vec *out)
{
    if (sources->implicit)
        add_given(sources, state, batch, 0, out);
}

bool sources_check(const Sources *sources, Error *error)
{
    for (int c = 0; c < sources->role.count; c++)
        if (!sources->given[c]->zero && !sources->constant[c] &&
            !property_check(sources->given[c], error))
            return false;
    return true;
}
