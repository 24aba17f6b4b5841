/* Porous and fibrous materials, averaged over their volume (Nield and Bejan, Convection in Porous
 * Media, chapters 1 and 2). A scalar that fills the FRACTION f of it obeys
 *
 *     f c du/dt + c v . grad u = div(f k S grad u) - DECAY u + source,
 *
 * and the velocity v feels Brinkman's force per volume, -DRAG v. Both losses are implicit. */
#include <math.h>

#include "base/memory.h"
#include "models/model.h"
#include "models/pores/anisotropy.h"
#include "models/pores/description.h"
#include "session/traits.h"

/* The pressure correction knows only the inertia, and misses by about DRAG step / density. */
#define DRAG_SHARE 0.1

enum {
    BYTES_PER_TRAIT = 24, /* these two are per point */
    BYTES_IF_UNEVEN = 88  /* the geometric factors that a varying coefficient is folded into */
};

/* Of one field; each is NULL where the session does not ask for it. */
typedef struct {
    Vec *fraction, *loss, *anisotropy[TENSOR_ENTRIES];
} Traits;

typedef struct {
    const ModelHost *host;
    Traits of[MAX_TRANSPORTS];
    double speedup;   /* 1 / f at most: by so much a scalar outruns the velocity */
    double drag_time; /* the longest step that the DRAG allows */
} Pores;

static void *create(const ModelHost *host, Error *error)
{
    (void)error;
    Pores *pores = NEW(Pores);
    *pores = (Pores){.host = host, .speedup = 1, .drag_time = INFINITY};
    return pores;
}

static void destroy(void *state)
{
    Pores *pores = state;
    for (Traits *traits = pores->of; traits < pores->of + MAX_TRANSPORTS; traits++) {
        free(traits->fraction);
        free(traits->loss);
        for (int k = 0; k < TENSOR_ENTRIES; k++)
            free(traits->anisotropy[k]);
    }
    free(pores);
}

static bool is_fibrous(const Session *session, int field)
{
    return session_has_trait(session, field, trait_named(session, "ANISO"), 1 + TENSOR_ENTRIES);
}

static double bytes_per_element(const Session *session)
{
    const int entries = tensor_entry(session->mesh->dim, 0);
    double bytes = sizeof(double) *
                   session_has_trait(session, FIELD_VELOCITY, trait_named(session, "DRAG"), 1);
    for (int field = FIELD_TEMPERATURE; field < FIELD_SCALAR + session->settings.scalar_count;
         field++) {
        const bool loses = session_has_trait(session, field, trait_named(session, "DECAY"), 1);
        const bool porous = session_has_trait(session, field, trait_named(session, "FRACTION"), 1);
        const bool fibrous = is_fibrous(session, field);
        bytes += BYTES_PER_TRAIT * (loses + porous) + (double)sizeof(double) * fibrous * entries +
                 BYTES_IF_UNEVEN * (porous || fibrous);
    }
    return bytes * model_points(session);
}

static bool find_loss(const Session *session, const Space *space, int field, Vec **loss,
                      Error *error)
{
    const int which = trait_named(session, field == FIELD_VELOCITY ? "DRAG" : "DECAY");
    if (!session_has_trait(session, field, which, 1))
        return true;
    if (!(*loss = property_trait_field(session, space, field, which, NULL, error)))
        return false;
    for (size_t i = 0; i < space->size; i++)
        (*loss)[i] *= space->mass[i];
    /* A loss of 0 must not seem to fix the level of a steady field. */
    if (space_rms(space, 1, loss) == 0) {
        free(*loss);
        *loss = NULL;
    }
    return true;
}

static bool properties(void *state, int field, const Space *space, MaterialFields *material,
                       Error *error)
{
    Pores *pores = state;
    const Session *session = pores->host->session;
    Traits *traits = &pores->of[field];
    if (!find_loss(session, space, field, &traits->loss, error))
        return false;
    material->loss = traits->loss;
    if (field == FIELD_VELOCITY)
        return true;
    if (session_has_trait(session, field, trait_named(session, "FRACTION"), 1)) {
        traits->fraction =
            property_trait_field(session, space, field, trait_named(session, "FRACTION"),
                                 &material->within_elements, error);
        if (!traits->fraction)
            return false;
        material->fraction = material->diffusivity_factor = traits->fraction;
    }
    if (!is_fibrous(session, field))
        return true;
    const bool ok = anisotropy_evaluate(session, space, field, traits->anisotropy, error);
    for (int k = 0; k < TENSOR_ENTRIES; k++)
        material->anisotropy[k] = traits->anisotropy[k];
    material->within_elements = true; /* the kernel for boxes has no mixed terms */
    return ok;
}

static double largest_quotient(const Space *space, const Vec *above, const Vec *below)
{
    Vec largest = {0};
    for (size_t i = 0; i < space->size; i++)
        largest = vec_max(largest, (above ? above[i] : vec_all(1)) * vec_inverse(below[i]));
    return comm_max_one(&space->domain->comm, vec_largest(largest));
}

/* Finds the limits on the step, and notes a fixed step that is too long. */
static bool connect(void *state, Error *error)
{
    (void)error;
    Pores *pores = state;
    const ModelHost *host = pores->host;
    const Settings *settings = &host->session->settings;
    EACH_TRANSPORT (transport, host) {
        const Vec *fraction = transport->coefficients->material.fraction;
        if (transport->convected && fraction)
            pores->speedup = fmax(pores->speedup, largest_quotient(host->fluid, NULL, fraction));
    }
    const Vec *drag = pores->of[FIELD_VELOCITY].loss;
    if (!drag || !settings->transient)
        return true;
    const Coefficients *fluid = host->fields[FIELD_VELOCITY]->coefficients;
    pores->drag_time = DRAG_SHARE * fluid->capacity.typical /
                       largest_quotient(fluid->space, drag, fluid->laplacian->mass);
    if (settings->fixed_step && settings->time_step > pores->drag_time)
        string_list_add(
            host->notes,
            string_format("The step is longer than %g DENSITY/DRAG, %.3g, so the pressure "
                          "will lag; shorten it, or solve for the steady flow.",
                          DRAG_SHARE, pores->drag_time));
    return true;
}

static double cfl_rate(void *state, double of_velocity)
{
    return ((const Pores *)state)->speedup * of_velocity;
}

static double limit_step(void *state, const StepLimits *limits, double step)
{
    (void)limits;
    return fmin(step, ((const Pores *)state)->drag_time);
}

const Model pores_model = {
    .description = &pores_description,
    .create = create,
    .connect = connect,
    .destroy = destroy,
    .bytes_per_element = bytes_per_element,
    .properties = properties,
    .cfl_rate = cfl_rate,
    .limit_step = limit_step,
};
