/* A force f is per mass, and enters as B rho f; a heat source q is per volume, and enters as B q.
 * B is the diagonal mass matrix of the GLL quadrature. */
#include "transport/sources.h"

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
    const bool fluid = role->field == FIELD_VELOCITY;
    Sources *sources = NEW(Sources);
    sources->role = *role;
    sources->local = NEW_ARRAY(Vec, space->points);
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
    free(sources->explicit_terms.items);
    free(sources->implicit_terms.items);
    free(sources->local);
    free(sources);
}

void sources_attach_explicit(Sources *sources, Term term)
{
    terms_append(&sources->explicit_terms, term);
    sources->lagged = true;
}

void sources_attach_implicit(Sources *sources, Term term)
{
    terms_append(&sources->implicit_terms, term);
}

VariableSet sources_variables(const Sources *sources)
{
    VariableSet used = sources->explicit_terms.variables | sources->implicit_terms.variables;
    for (int c = 0; c < sources->role.count; c++)
        used |= sources->given[c]->variables;
    return used;
}

static void add_given(Sources *sources, const State *state, int batch, int component, Vec *out)
{
    const Coefficients *coefficients = sources->role.coefficients;
    const int points = coefficients->space->points;
    const size_t first = (size_t)batch * points;
    const Vec *constant = sources->constant[component];
    if (!constant)
        property_on_batch(sources->given[component], state, batch, true, sources->local);
    const Vec *values = constant ? constant + first : sources->local;
    const bool per_mass = sources->role.field == FIELD_VELOCITY;
    const Vec *mass =
        (per_mass ? coefficients->laplacian->mass : coefficients->space->mass) + first;
    const double density = per_mass ? coefficients->capacity.typical : 1;
    for (int p = 0; p < points; p++)
        out[p] += density * mass[p] * values[p];
}

static void add_lagged(Sources *sources, const State *state, int batch, Vec *const *out)
{
    for (int c = 0; c < sources->role.count; c++)
        if (is_lagged(sources->given[c]))
            add_given(sources, state, batch, c, out[c]);
    terms_add(&sources->explicit_terms, state, batch, out);
}

static bool uses_velocity(const Sources *sources)
{
    return sources_variables(sources) &
           ((VARIABLE_BIT(sources->role.coefficients->space->dim) - 1) << VARIABLE_UX);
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
