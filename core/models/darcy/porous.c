#include "models/darcy/porous.h"

#include <math.h>

#include "base/memory.h"
#include "sem/derivatives.h"

/* The pressure's correction knows only the inertia, and misses by about this share of itself. */
#define DRAG_SHARE 0.1

void porous_find_flux(const Simulation *simulation)
{
    const Transport *pressure = simulation->fields[FIELD_PORE_PRESSURE];
    const Space *space = simulation->fluid;
    const Coefficient *conductivity = &pressure->coefficients->diffusivity;
    const int points = space->points;
    Vec *gradient = NEW_ARRAY(Vec, (size_t)space->dim * points);
    for (int batch = 0; batch < space->batch_count; batch++) {
        const size_t first = (size_t)batch * points;
        nodal_gradients(space, batch, 1, (Vec *[]){pressure->u[0][0] + first}, gradient);
        material_fields_apply_anisotropy(&pressure->coefficients->material, space, batch, gradient);
        for (int c = 0; c < space->dim; c++)
            for (int p = 0; p < points; p++)
                simulation->given_velocity[0][c][first + p] =
                    -conductivity->typical * gradient[c * points + p] *
                    (conductivity->relative ? conductivity->relative[first + p] : vec_all(1));
    }
    free(gradient);
}

bool porous_check(const Simulation *simulation, Error *error)
{
    const Session *session = simulation->session;
    if (!session->settings.darcy || session->settings.transient)
        return true;
    const Transport *pressure = simulation->fields[FIELD_PORE_PRESSURE];
    VariableSet used = pressure->coefficients->diffusivity.property->variables |
                       pressure->sources->given[0]->variables;
    for (int b = 0; b < pressure->conditions->count; b++)
        for (int k = 0; k < pressure->conditions->boundaries[b].value_count; k++)
            used |= pressure->conditions->boundaries[b].statements[k].variables;
    used &= VARIABLES_CHANGING & ~VARIABLE_BIT(VARIABLE_TIME) &
            ~VARIABLE_BIT(field_variable(FIELD_PORE_PRESSURE));
    return !comm_any(&simulation->domain->comm, used != 0) ||
           error_input(error, session->path, 0,
                       "the steady pore pressure of IFDARCY depends on another field; set IFTRAN "
                       "to T, and run to a steady state");
}

static double largest_quotient(const Space *space, const Vec *above, const Vec *below)
{
    Vec largest = {0};
    for (size_t i = 0; i < space->size; i++)
        largest = vec_max(largest, (above ? above[i] : vec_all(1)) * vec_inverse(below[i]));
    return comm_max_one(&space->domain->comm, vec_largest(largest));
}

void porous_find_limits(Simulation *simulation)
{
    const Settings *settings = &simulation->session->settings;
    const Coefficients *fluid = simulation->coefficients[FIELD_VELOCITY];
    simulation->pore_speedup = 1;
    simulation->drag_time = INFINITY;
    EACH_TRANSPORT (transport, simulation)
        if (transport->convected && transport->coefficients->material.fraction)
            simulation->pore_speedup =
                fmax(simulation->pore_speedup,
                     largest_quotient(simulation->fluid, NULL,
                                      transport->coefficients->material.fraction));
    if (!fluid || !fluid->material.loss || !settings->transient)
        return;
    simulation->drag_time =
        DRAG_SHARE * fluid->capacity.typical /
        largest_quotient(fluid->space, fluid->material.loss, fluid->laplacian->mass);
    if (settings->fixed_step && settings->time_step > simulation->drag_time)
        simulation_note(
            simulation,
            string_format("The step is longer than %g DENSITY/DRAG, %.3g, so the pressure "
                          "will lag; shorten it, or solve for the steady flow.",
                          DRAG_SHARE, simulation->drag_time));
}
