/* Axisymmetric flow with a velocity w about the axis. With v the radial velocity, convection in
 * cylindrical coordinates has the further forces per mass (Batchelor, An Introduction to Fluid
 * Dynamics, 1967, appendix 2)
 *
 *     w^2 / r on v (centrifugal),     -v w / r on w (Coriolis).
 *
 * Both are explicit. The viscous terms of w are in transport/hoop.h. */
#include "models/model.h"
#include "base/memory.h"
#include "models/swirl/description.h"

typedef struct {
    const Transport *swirl; /* borrowed */
    bool forces;            /* act: the flow is not a Stokes flow, and no routine gives them */
} Swirl;

static void *create(const ModelHost *host, Error *error)
{
    (void)error;
    Swirl *model = NEW(Swirl);
    model->forces = host->session->settings.flow_advection && !host->session->swirl_forces_given;
    EACH_TRANSPORT (transport, host)
        if (transport->role.swirl)
            model->swirl = transport;
    return model;
}

/* out[point] += sign B rho a b / r. */
static void add_product(const Coefficients *fluid, int batch, double sign, const Vec *a,
                        const Vec *b, Vec *out)
{
    const Space *space = fluid->space;
    const double factor = sign * fluid->capacity.typical;
    for (size_t p = 0, i = (size_t)batch * space->points; p < (size_t)space->points; p++, i++)
        out[p] +=
            factor * fluid->laplacian->mass[i] * (a[i] * b[i] * vec_inverse(space->radius[i]));
}

static void add_centrifugal(const Term *term, const State *state, int batch, Vec *const *out)
{
    const Vec *w = state->levels[VARIABLE_UZ][0];
    add_product(term->coefficients, batch, 1, w, w, out[1]);
}

static void add_coriolis(const Term *term, const State *state, int batch, Vec *const *out)
{
    add_product(term->coefficients, batch, -1, state->levels[VARIABLE_UZ][0],
                state->levels[VARIABLE_UY][0], out[0]);
}

static Term explicit_term(void *state, const Transport *transport)
{
    const Swirl *model = state;
    const VariableSet w = VARIABLE_BIT(VARIABLE_UZ), v = VARIABLE_BIT(VARIABLE_UY);
    if (model->forces && transport == model->swirl)
        return (Term){.add = add_coriolis, .variables = v | w, .convective = true};
    if (model->forces && transport->field == FIELD_VELOCITY)
        return (Term){.add = add_centrifugal, .variables = w, .convective = true};
    return (Term){0};
}

/* That of inertial waves, 2 |w| / r. */
static double frequency(const void *state)
{
    const Swirl *model = state;
    const Space *space = model->swirl->space;
    Vec most = {0};
    for (size_t i = 0; model->forces && i < space->size; i++)
        most = vec_max(most, vec_abs(model->swirl->u[0][0][i]) * vec_inverse(space->radius[i]));
    return 2 * comm_max_one(&space->domain->comm, vec_largest(most));
}

const Model swirl_model = {
    .description = &swirl_description,
    .create = create,
    .destroy = free,
    .explicit_term = explicit_term,
    .frequency = frequency,
};
