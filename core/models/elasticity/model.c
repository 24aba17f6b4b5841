/* Small-strain elasticity (Landau and Lifshitz, Theory of Elasticity, section 7):
 *
 *     div(mu (grad u + grad u') + lambda div u I) + force = 0,
 *     mu = E / (2 (1 + nu)),     lambda = E nu / ((1 + nu) (1 - 2 nu)).
 *
 * This is the stress form of a vector's diffusion, with Young's modulus E as the diffusivity and
 * mu / E as its factor, and with Lame's term in the place of a pressure. */
#include "models/model.h"
#include "base/memory.h"
#include "models/elasticity/description.h"
#include "session/traits.h"

typedef struct {
    const ModelHost *host;
    Vec *shear_share, *lame; /* mu / E, and lambda */
} Elasticity;

static void *create(const ModelHost *host, Error *error)
{
    (void)error;
    Elasticity *elasticity = NEW(Elasticity);
    elasticity->host = host;
    return elasticity;
}

static void destroy(void *state)
{
    Elasticity *elasticity = state;
    free(elasticity->shear_share);
    free(elasticity->lame);
    free(elasticity);
}

static double bytes_per_element(const Session *session)
{
    return 3 * sizeof(double) * model_points(session);
}

static bool properties(void *state, int field, const Space *space, MaterialFields *material,
                       Error *error)
{
    Elasticity *body = state;
    const Session *session = body->host->session;
    bool *varies = &material->within_elements;
    if (!(body->lame = property_trait_field(session, space, field, trait_named(session, "YOUNG"),
                                            varies, error)) ||
        !(body->shear_share = property_trait_field(session, space, field,
                                                   trait_named(session, "POISSON"), varies, error)))
        return false;
    for (size_t i = 0; i < space->size; i++) {
        const Vec poisson = body->shear_share[i];
        body->shear_share[i] = 0.5 / (1 + poisson);
        body->lame[i] *= poisson / ((1 + poisson) * (1 - 2 * poisson));
    }
    material->diffusivity_trait = trait_named(session, "YOUNG");
    material->diffusivity_factor = body->shear_share;
    material->lame = body->lame;
    material->stress_reason = "elasticity";
    return true;
}

static bool is_loose(const Transport *body)
{
    const int translations = body->space->radius ? 1 : body->components;
    for (int c = 0; c < translations && !body->conditions->slanted; c++)
        if (body->conditions->masks[c]->empty)
            return true;
    return false;
}

/* Refuses a body that is not held, and what one linear solve cannot do. */
static bool connect(void *state, Error *error)
{
    const Transport *body =
        registry_find(((const Elasticity *)state)->host->registry, DISPLACEMENT)->transport;
    const char *complaint = NULL;
    if (is_loose(body))
        complaint = "needs the body held along every axis; give faces a DISPLACEMENT or SYMMETRY";
    if (body->space->domain->topology->rotation.present)
        complaint = "cannot take faces that are periodic by a turn; model the whole body";
    if (body->sources->lagged || body->conditions->values_change || body->conditions->fluxes_change)
        complaint = "is linear and static; let loads and conditions depend on the position alone";
    return !complaint || error_input(error, body->session->path, 0, "IFELASTIC %s", complaint);
}

const Model elasticity_model = {
    .description = &elasticity_description,
    .create = create,
    .connect = connect,
    .destroy = destroy,
    .bytes_per_element = bytes_per_element,
    .properties = properties,
};
