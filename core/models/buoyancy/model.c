/* The Boussinesq approximation: the density is constant but for the force per mass
 *
 *     f = BETAG (T - TREF) (-sin a, cos a, 0),     a = GTHETA.
 *
 * It is explicit, and enters as B rho f. See Tritton, Physical Fluid Dynamics, 1988, chapter 14. */
#include <math.h>

#include "base/memory.h"
#include "models/buoyancy/description.h"
#include "models/model.h"

typedef struct {
    double per_degree[2]; /* [axis] */
    double reference;     /* TREF */
} Buoyancy;

static void *create(const ModelHost *host, Error *error)
{
    (void)error;
    const Settings *settings = &host->session->settings;
    const double angle = settings->gravity_angle * M_PI / 180;
    Buoyancy *buoyancy = NEW(Buoyancy);
    *buoyancy = (Buoyancy){{-settings->buoyancy * sin(angle), settings->buoyancy * cos(angle)},
                           settings->reference_temperature};
    return buoyancy;
}

static void add_force(const Term *term, const State *state, int batch, Vec *const *out)
{
    const Buoyancy *buoyancy = term->context;
    const Coefficients *fluid = term->coefficients;
    const int points = fluid->space->points;
    const Vec *mass = fluid->laplacian->mass + (size_t)batch * points;
    const Vec *temperature = state->levels[VARIABLE_TEMP][0] + (size_t)batch * points;
    for (int c = 0; c < 2; c++) {
        const double factor = buoyancy->per_degree[c] * fluid->capacity.typical;
        for (int p = 0; factor != 0 && p < points; p++)
            out[c][p] += factor * mass[p] * (temperature[p] - buoyancy->reference);
    }
}

static Term explicit_term(void *state, const Transport *transport)
{
    const Buoyancy *buoyancy = state;
    return (Term){.add = transport->field == FIELD_VELOCITY ? add_force : NULL,
                  .variables = VARIABLE_BIT(VARIABLE_TEMP),
                  .slope = hypot(buoyancy->per_degree[0], buoyancy->per_degree[1])};
}

const Model buoyancy_model = {
    .description = &buoyancy_description,
    .create = create,
    .destroy = free,
    .explicit_term = explicit_term,
};
