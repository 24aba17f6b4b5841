/* Darcy's law, which gives the convecting velocity where no flow is solved for:
 *
 *     u = -K S grad p,     storage dp/dt = div(K S grad p) + source.
 *
 * The pore pressure p has a transport equation like any other, with the conductivity K and the
 * anisotropy S (Bear, Dynamics of Fluids in Porous Media, 1972). u may jump between elements. */
#include "models/model.h"
#include "base/memory.h"
#include "models/darcy/description.h"
#include "sem/derivatives.h"

/* It has no state of its own. */
static void *create(const ModelHost *host, Error *error)
{
    (void)error;
    return (void *)host;
}

/* A steady pore pressure is found before the other fields, so it must not depend on them. */
static bool connect(void *state, Error *error)
{
    const ModelHost *host = state;
    const Session *session = host->session;
    if (session->settings.transient)
        return true;
    const Transport *pressure = registry_find(host->registry, PORE_PRESSURE)->transport;
    VariableSet used = pressure->coefficients->diffusivity.property->variables |
                       pressure->sources->given[0]->variables;
    for (int b = 0; b < pressure->conditions->count; b++)
        for (int k = 0; k < pressure->conditions->boundaries[b].value_count; k++)
            used |= pressure->conditions->boundaries[b].statements[k].variables;
    used &=
        VARIABLES_CHANGING & ~VARIABLE_BIT(VARIABLE_TIME) & ~VARIABLE_BIT(pressure->role.variable);
    return !comm_any(&host->space->domain->comm, used != 0) ||
           error_input(error, session->path, 0,
                       "the steady pore pressure of IFDARCY depends on another field; set IFTRAN "
                       "to T, and run to a steady state");
}

static double bytes_per_element(const Session *session)
{
    return sizeof(double) * session->mesh->dim * model_points(session);
}

static void supply_velocity(void *state, Vec *const *u)
{
    const ModelHost *host = state;
    const Transport *pressure = registry_find(host->registry, PORE_PRESSURE)->transport;
    const Space *space = host->fluid;
    const Coefficient *conductivity = &pressure->coefficients->diffusivity;
    const int points = space->points;
    Vec *gradient = NEW_ARRAY(Vec, (size_t)space->dim * points);
    for (int batch = 0; batch < space->batch_count; batch++) {
        const size_t first = (size_t)batch * points;
        nodal_gradients(space, batch, 1, (Vec *[]){pressure->u[0][0] + first}, gradient);
        material_fields_apply_anisotropy(&pressure->coefficients->material, space, batch, gradient);
        for (int c = 0; c < space->dim; c++)
            for (int p = 0; p < points; p++)
                u[c][first + p] =
                    -conductivity->typical * gradient[c * points + p] *
                    (conductivity->relative ? conductivity->relative[first + p] : vec_all(1));
    }
    free(gradient);
}

const Model darcy_model = {
    .description = &darcy_description,
    .create = create,
    .connect = connect,
    .bytes_per_element = bytes_per_element,
    .supply_velocity = supply_velocity,
};
