/* Only what a step reads and cannot find again is kept. The solvers' stores of earlier solutions
 * are not: they change the guesses, and so the result only within the tolerances.
 *
 * A record's name and meaning never change once released. */
#include "solve/saved_state.h"

#include <math.h>
#include <zlib.h>

#include "base/memory.h"
#include "sem/checkpoint_field.h"
#include "solve/bounds.h"
#include "solve/saved_enthalpy.h"
#include "solve/settling.h"
#include "solve/stage.h"
#include "solve/step_control.h"

/* The curves count in any order. */
static double mesh_checksum(const Mesh *mesh)
{
    uLong sum = 0;
    for (const Element *e = mesh->elements; e < mesh->elements + mesh->element_count; e++)
        for (int k = 0; k < 1 << mesh->dim; k++)
            sum = crc32_z(sum, (const Bytef *)e->corner[k], mesh->dim * sizeof(double));
    for (const Curve *curve = mesh->curves; curve < mesh->curves + mesh->curve_count; curve++)
        sum += crc32_z((uLong)curve->element * MAX_EDGES + (uLong)curve->side,
                       (const Bytef *)curve->c, sizeof curve->c);
    return (double)sum;
}

static double group_checksum(const Mesh *mesh)
{
    uLong sum = 0;
    for (const Element *e = mesh->elements; e < mesh->elements + mesh->element_count; e++)
        sum = crc32_z(sum, (const Bytef *)&e->group, sizeof e->group);
    return (double)sum;
}

static void match_session(const Simulation *simulation, Checkpoint *checkpoint)
{
    const Session *session = simulation->session;
    double fields = 0;
    EACH_FIELD (info, session->field_table)
        fields += info->place == PLACE_PRESSURE ? 0 : ldexp(1, info->place);
    checkpoint_match(checkpoint, "mesh.checksum", mesh_checksum(session->mesh), "the mesh");
    checkpoint_match(checkpoint, "mesh.groups", group_checksum(session->mesh),
                     "the material group of an element");
    checkpoint_match(checkpoint, "norder", session->settings.norder, "NORDER");
    checkpoint_match(checkpoint, "fields", fields, "the choice of fields");
    checkpoint_match(checkpoint, "transient", session->settings.transient, "IFTRAN");
    checkpoint_match(checkpoint, "flow", simulation->pressure != NULL, "IFFLOW");
    checkpoint_match(checkpoint, "split", simulation->split, "the scheme (IFSPLIT)");
    checkpoint_match(checkpoint, "characteristics", simulation->characteristics != NULL, "IFCHAR");
    models_match(simulation->models, checkpoint);
    checkpoint_match(checkpoint, "axisymmetric", session->settings.axisymmetric, "IFAXIS");
}

static void checkpoint_clock(Simulation *simulation, Checkpoint *checkpoint)
{
    checkpoint_integer(checkpoint, "step", &simulation->step);
    checkpoint_numbers(checkpoint, "time", 1, &simulation->time);
    checkpoint_numbers(checkpoint, "time.start", 1, &simulation->start_time);
    checkpoint_numbers(checkpoint, "step.latest", LEVELS, simulation->steps);
    checkpoint_numbers(checkpoint, "step.preferred", 1, &simulation->preferred_step);
    checkpoint_numbers(checkpoint, "step.rate", 1, &simulation->cfl_rate);
    checkpoint_numbers(checkpoint, "step.wave_limit", 1, &simulation->acceleration_limit);
}

/* The oldest explicit terms are spent: the last step built its right-hand side in them. */
static void checkpoint_fields(Simulation *simulation, Checkpoint *checkpoint)
{
    EACH_TRANSPORT (transport, simulation) {
        checkpoint_levels(checkpoint, transport->name, transport->space, transport->u, 0, LEVELS);
        checkpoint_levels(checkpoint, phrase_format("%s.explicit", transport->name).text,
                          transport->space, transport->terms, 0, NEXT);
    }
    checkpoint_levels(checkpoint, "given_velocity", simulation->fluid, simulation->given_velocity,
                      0, LEVELS);
    checkpoint_flag(checkpoint, "given_velocity.restarted", &simulation->velocity_restarted);
}

static void checkpoint_pressure(Simulation *simulation, Checkpoint *checkpoint)
{
    const Pressure *pressure = simulation->pressure;
    checkpoint_flag(checkpoint, "pressure.known", &simulation->pressure_known);
    checkpoint_elements(checkpoint, "pressure.level0", simulation->fluid_domain, pressure->points,
                        pressure->values);
    if (pressure->earlier)
        checkpoint_elements(checkpoint, "pressure.level1", simulation->fluid_domain,
                            pressure->points, pressure->earlier);
}

/* A capacity that changes was last evaluated from an extrapolated state, and the next step divides
 * its explicit terms by that. */
static void checkpoint_capacities(Simulation *simulation, Checkpoint *checkpoint)
{
    EACH_TRANSPORT (transport, simulation) {
        Coefficients *coefficients = simulation->coefficients[transport->field];
        if (!coefficients || !coefficients->earlier_capacity)
            continue;
        checkpoint_numbers(checkpoint, phrase_format("%s.capacity", transport->name).text, 1,
                           &coefficients->capacity.typical);
        checkpoint_field(checkpoint, phrase_format("%s.capacity.relative", transport->name).text,
                         coefficients->space, coefficients->capacity.relative);
    }
}

/* Finds again what follows from the state that was read, and heeds a new DT. */
static bool resume(Simulation *simulation, Error *error)
{
    const Settings *settings = &simulation->session->settings;
    if (!settings->transient)
        simulation->step = 0; /* its one step was under way */
    if (settings->fixed_step ||
        (settings->time_step > 0 && settings->time_step < simulation->preferred_step))
        simulation->preferred_step = settings->time_step;
    EACH_MODEL (model, simulation->models, resume)
        if (!model->row->resume(model->state, error))
            return false;
    const State now = stage_present(simulation, AHEAD);
    if (!stage_update_coefficients(simulation, &now, UPDATE_RESUMED, error))
        return false;
    EACH_TRANSPORT (transport, simulation)
        if (!transport_resume(transport, &now, error))
            return false;
    return !simulation->pressure || pressure_check_flux(simulation->pressure, now.time, error);
}

/* All that a step changes, and so all that a rejected one must put back. */
static bool checkpoint_state(Simulation *simulation, Checkpoint *checkpoint, Error *error)
{
    checkpoint_clock(simulation, checkpoint);
    checkpoint_fields(simulation, checkpoint);
    if (simulation->pressure)
        checkpoint_pressure(simulation, checkpoint);
    EACH_MODEL (model, simulation->models, checkpoint)
        model->row->checkpoint(model->state, checkpoint);
    if (checkpoint_reading(checkpoint) && checkpoint_sound(checkpoint) &&
        !resume(simulation, error))
        return false;
    checkpoint_capacities(simulation, checkpoint);
    bounds_checkpoint(simulation, checkpoint);
    nonlinear_checkpoint(simulation, checkpoint);
    return true;
}

/* What has been learnt from the steps, which a rejected one leaves as it is. */
static void checkpoint_stepping(Simulation *simulation, Checkpoint *checkpoint)
{
    if (simulation->estimate)
        time_error_checkpoint(simulation->estimate, simulation, checkpoint);
    if (simulation->control)
        step_control_checkpoint(simulation->control, simulation, checkpoint);
    if (simulation->settling)
        settling_checkpoint(simulation->settling, simulation, checkpoint);
}

bool simulation_checkpoint(Simulation *simulation, Checkpoint *checkpoint, Error *error)
{
    match_session(simulation, checkpoint);
    checkpoint_stepping(simulation, checkpoint);
    if (!checkpoint_state(simulation, checkpoint, error))
        return false;
    if (checkpoint_reading(checkpoint) && checkpoint_sound(checkpoint))
        bounds_resume(simulation);
    return true;
}

void simulation_remember(Simulation *simulation)
{
    checkpoint_rewind(simulation->snapshot, false);
    checkpoint_state(simulation, simulation->snapshot, NULL);
}

bool simulation_recall(Simulation *simulation, Error *error)
{
    checkpoint_rewind(simulation->snapshot, true);
    return checkpoint_state(simulation, simulation->snapshot, error);
}
