/* The exchange between scalars in the solver: an implicit term, with a joint solve of its own. */
#include "models/model.h"
#include "models/compartments/compartments.h"
#include "models/compartments/description.h"
#include "session/traits.h"

enum {
    BYTES_PER_EXCHANGE = 32,    /* these two are per point */
    BYTES_PER_COMPARTMENT = 150 /* the vectors of their joint solve */
};

static void *create(const ModelHost *host, Error *error)
{
    return compartments_create(host->session, host->equations, error);
}

static void destroy(void *state)
{
    compartments_destroy(state);
}

static double bytes_per_element(const Session *session)
{
    const int scalars = session->settings.scalar_count;
    int exchanges = 0;
    uint64_t members = 0;
    for (int k = 0; k < scalars * scalars; k++) {
        const int from = k / scalars, to = k % scalars;
        if (session_has_trait(session, FIELD_SCALAR + from, trait_named(session, "EXCHANGE1") + to,
                              1)) {
            exchanges++;
            members |= BIT(from) | BIT(to);
        }
    }
    const int solved_jointly = session->settings.transient ? __builtin_popcountll(members) : 0;
    return model_points(session) *
           (BYTES_PER_EXCHANGE * exchanges + BYTES_PER_COMPARTMENT * solved_jointly);
}

static bool update_properties(void *state, const State *ahead, PropertyUpdate update, Error *error)
{
    (void)update;
    return compartments_update(state, ahead, error);
}

static void add_gain(const Term *term, const State *state, int batch, Vec *const *out)
{
    compartments_add_gain(term->context, term->field, state, batch, out[0]);
}

static Term implicit_term(void *state, const Transport *transport)
{
    const VariableSet members = compartments_variables(state);
    const bool member =
        role_is_scalar(&transport->role) && members & VARIABLE_BIT(transport->role.variable);
    return (Term){.add = member ? add_gain : NULL, .variables = members};
}

static bool solve(void *state, int *iterations, Error *error)
{
    return compartments_solve(state, iterations, error);
}

const Model compartments_model = {
    .description = &compartments_description,
    .create = create,
    .destroy = destroy,
    .bytes_per_element = bytes_per_element,
    .update_properties = update_properties,
    .implicit_term = implicit_term,
    .solve = solve,
};
