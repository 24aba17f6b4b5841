/* Only what a step reads and cannot find again is kept. The solvers' stores of earlier solutions
 * are not: they change the guesses, and so the result only within the tolerances.
 *
 * A record's name and meaning never change once released. */
#include "solve/saved_state.h"

#include <math.h>
#include <zlib.h>

#include "base/memory.h"
#include "models/moving/ale.h"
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
    for (int field = 0; field < MAX_TRANSPORTS; field++)
        fields += simulation_field(simulation, field) ? ldexp(1, field) : 0;
    checkpoint_match(checkpoint, "mesh.checksum", mesh_checksum(session->mesh), "the mesh");
    checkpoint_match(checkpoint, "mesh.groups", group_checksum(session->mesh),
                     "the material group of an element");
    checkpoint_match(checkpoint, "norder", session->settings.norder, "NORDER");
    checkpoint_match(checkpoint, "fields", fields, "the choice of fields");
    checkpoint_match(checkpoint, "transient", session->settings.transient, "IFTRAN");
    checkpoint_match(checkpoint, "flow", simulation->pressure != NULL, "IFFLOW");
    checkpoint_match(checkpoint, "split", simulation->split, "the scheme (IFSPLIT)");
    checkpoint_match(checkpoint, "moving", simulation->motion != NULL, "IFMVBD");
    checkpoint_match(checkpoint, "characteristics", simulation->characteristics != NULL, "IFCHAR");
    checkpoint_match(checkpoint, "outlets", simulation->circuits ? simulation->circuits->count : 0,
                     "the number of outlets");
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
    checkpoint_numbers(checkpoint, "step.wave_limit", 1, &simulation->wave_limit);
}

static void checkpoint_levels(Checkpoint *checkpoint, const char *name, const Space *space,
                              Vec *(*levels)[MAX_COMPONENTS], int first, int end)
{
    for (int j = first; j < end; j++)
        for (int c = 0; c < MAX_COMPONENTS && levels[j][c]; c++)
            checkpoint_field(checkpoint, phrase_format("%s.%d.level%d", name, c, j).text, space,
                             levels[j][c]);
}

/* The oldest explicit terms are spent: the last step built its right side in them. */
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
    if (simulation->turbulence)
        checkpoint_field(checkpoint, "eddy_viscosity", simulation->fluid,
                         simulation->turbulence->eddy);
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
    if (simulation->forced_flow) {
        checkpoint_numbers(checkpoint, "forced_flow.level0", 1, &simulation->forced_flow->force);
        checkpoint_numbers(checkpoint, "forced_flow.level1", 1, &simulation->forced_flow->earlier);
    }
}

static void checkpoint_circuits(Circuits *circuits, Checkpoint *checkpoint)
{
    for (int k = 0; k < circuits->count; k++) {
        CircuitState *state = &circuits->states[k];
        checkpoint_numbers(checkpoint, phrase_format("outlet%d.flow", k + 1).text, 1, &state->flow);
        checkpoint_numbers(checkpoint, phrase_format("outlet%d.level0", k + 1).text, 1,
                           &state->pressure);
        checkpoint_numbers(checkpoint, phrase_format("outlet%d.level1", k + 1).text, 1,
                           &state->earlier);
        checkpoint_numbers(checkpoint, phrase_format("outlet%d.pc", k + 1).text, LEVELS,
                           state->stored);
    }
}

/* The displacement is read into the work space, for moving_displace to take from there. */
static void checkpoint_motion(MeshMotion *motion, Checkpoint *checkpoint)
{
    const Space *space = motion->space;
    const Domain *domain = space->domain;
    checkpoint_levels(checkpoint, "mesh.displacement", space,
                      checkpoint_reading(checkpoint) ? &motion->work : motion->displacement, 0, 1);
    checkpoint_levels(checkpoint, "mesh.displacement", space, motion->displacement, 1, LEVELS);
    checkpoint_levels(checkpoint, "mesh.velocity", space, motion->velocity, 0, LEVELS);
    checkpoint_levels(checkpoint, "mesh.instalment", space, &motion->increment, 0, 1);
    checkpoint_integer(checkpoint, "mesh.period", &motion->period);
    checkpoint_integer(checkpoint, "mesh.last_period", &motion->last_period);
    checkpoint_integer(checkpoint, "mesh.coasted", &motion->coasted);
    if (!motion->first_quality)
        motion->first_quality = NEW_ARRAY(Vec, space->batch_count);
    checkpoint_rows(checkpoint, "mesh.first_quality",
                    &(CheckpointRows){domain->mesh->element_count, 1, domain->element_count,
                                      domain->element, NULL, motion->first_quality});
    checkpoint_numbers(checkpoint, "mesh.warn_below", 1, &motion->warn_below);
    if (motion->bounds->volumes)
        volumes_checkpoint(motion->bounds->volumes, checkpoint);
}

/* A capacity that changes was last evaluated from an extrapolated state, and the next step divides
 * its explicit terms by that. */
static void checkpoint_capacities(Simulation *simulation, Checkpoint *checkpoint)
{
    EACH_TRANSPORT (transport, simulation) {
        Coefficients *coefficients = simulation->coefficients[transport->role.field];
        if (transport->role.swirl || !coefficients->earlier_capacity)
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
    if (simulation->motion && !moving_displace(simulation, simulation->motion->work, error))
        return false;
    const State now = stage_present(simulation, AHEAD);
    if (!stage_update_coefficients(simulation, &now, 0, error))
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
    if (simulation->motion)
        checkpoint_motion(simulation->motion, checkpoint);
    /* A model's own records go here, before anything is derived from them. */
    if (simulation->circuits)
        checkpoint_circuits(simulation->circuits, checkpoint);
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
    return checkpoint_state(simulation, checkpoint, error);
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
