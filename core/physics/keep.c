/* Only what a step reads and cannot find again is kept. The solvers' stores of earlier solutions
 * are not: they change the guesses, and so the result only within the tolerances.
 *
 * A record's name and meaning never change once released. */
#include "physics/keep.h"

#include <math.h>
#include <zlib.h>

#include "base/memory.h"
#include "physics/bounds.h"
#include "physics/moving.h"
#include "physics/nonlinear_keep.h"
#include "physics/settling.h"
#include "physics/stage.h"
#include "physics/step_control.h"
#include "sem/checkpoint_field.h"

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

static void keep_clock(Simulation *simulation, Checkpoint *checkpoint)
{
    checkpoint_integer(checkpoint, "step", &simulation->step);
    checkpoint_numbers(checkpoint, "time", 1, &simulation->time);
    checkpoint_numbers(checkpoint, "time.start", 1, &simulation->start_time);
    checkpoint_numbers(checkpoint, "step.latest", LEVELS, simulation->steps);
    checkpoint_numbers(checkpoint, "step.preferred", 1, &simulation->preferred_step);
    checkpoint_numbers(checkpoint, "step.rate", 1, &simulation->rate);
    checkpoint_numbers(checkpoint, "step.wave_limit", 1, &simulation->wave_limit);
}

static void keep_levels(Checkpoint *checkpoint, const char *name, const Space *space,
                        Vec *(*levels)[MAX_COMPONENTS], int first, int end)
{
    for (int j = first; j < end; j++)
        for (int c = 0; c < MAX_COMPONENTS && levels[j][c]; c++)
            checkpoint_field(checkpoint, phrase_format("%s.%d.level%d", name, c, j).text, space,
                             levels[j][c]);
}

/* The oldest explicit terms are spent: the last step built its right side in them. */
static void keep_fields(Simulation *simulation, Checkpoint *checkpoint)
{
    EACH_TRANSPORT (transport, simulation) {
        keep_levels(checkpoint, transport->name, transport->space, transport->u, 0, LEVELS);
        keep_levels(checkpoint, phrase_format("%s.explicit", transport->name).text,
                    transport->space, transport->terms, 0, NEXT);
    }
    keep_levels(checkpoint, "given_velocity", simulation->fluid, simulation->given_velocity, 0,
                LEVELS);
    checkpoint_flag(checkpoint, "given_velocity.restarted", &simulation->velocity_restarted);
    if (simulation->turbulence)
        checkpoint_field(checkpoint, "eddy_viscosity", simulation->fluid,
                         simulation->turbulence->eddy);
}

static void keep_pressure(Simulation *simulation, Checkpoint *checkpoint)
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

static void keep_circuits(Circuits *circuits, Checkpoint *checkpoint)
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
static void keep_motion(MeshMotion *motion, Checkpoint *checkpoint)
{
    const Space *space = motion->space;
    const Domain *domain = space->domain;
    keep_levels(checkpoint, "mesh.displacement", space,
                checkpoint_reading(checkpoint) ? &motion->work : motion->displacement, 0, 1);
    keep_levels(checkpoint, "mesh.displacement", space, motion->displacement, 1, LEVELS);
    keep_levels(checkpoint, "mesh.velocity", space, motion->velocity, 0, LEVELS);
    keep_levels(checkpoint, "mesh.instalment", space, &motion->instalment, 0, 1);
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
        volumes_keep(motion->bounds->volumes, checkpoint);
}

/* A capacity that changes was last evaluated from an extrapolated state, and the next step divides
 * its explicit terms by that. */
static void keep_capacities(Simulation *simulation, Checkpoint *checkpoint)
{
    EACH_TRANSPORT (transport, simulation) {
        Medium *medium = simulation->media[transport->role.field];
        if (transport->role.swirl || !medium->earlier_capacity)
            continue;
        checkpoint_numbers(checkpoint, phrase_format("%s.capacity", transport->name).text, 1,
                           &medium->capacity.typical);
        checkpoint_field(checkpoint, phrase_format("%s.capacity.relative", transport->name).text,
                         medium->space, medium->capacity.relative);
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
    if (!stage_update_media(simulation, &now, 0, error))
        return false;
    EACH_TRANSPORT (transport, simulation)
        if (!transport_resume(transport, &now, error))
            return false;
    return !simulation->pressure || pressure_check_flux(simulation->pressure, now.time, error);
}

/* All that a step changes, and so all that a rejected one must put back. */
static bool keep_state(Simulation *simulation, Checkpoint *checkpoint, Error *error)
{
    keep_clock(simulation, checkpoint);
    keep_fields(simulation, checkpoint);
    if (simulation->pressure)
        keep_pressure(simulation, checkpoint);
    if (simulation->motion)
        keep_motion(simulation->motion, checkpoint);
    /* A model's own records go here, before anything is derived from them. */
    if (simulation->circuits)
        keep_circuits(simulation->circuits, checkpoint);
    if (checkpoint_reading(checkpoint) && checkpoint_sound(checkpoint) &&
        !resume(simulation, error))
        return false;
    keep_capacities(simulation, checkpoint);
    bounds_keep(simulation, checkpoint);
    nonlinear_keep(simulation, checkpoint);
    return true;
}

/* What has been learnt from the steps, which a rejected one leaves as it is. */
static void keep_stepping(Simulation *simulation, Checkpoint *checkpoint)
{
    if (simulation->estimate)
        time_error_keep(simulation->estimate, simulation, checkpoint);
    if (simulation->control)
        step_control_keep(simulation->control, simulation, checkpoint);
    if (simulation->settling)
        settling_keep(simulation->settling, simulation, checkpoint);
}

bool simulation_keep(Simulation *simulation, Checkpoint *checkpoint, Error *error)
{
    match_session(simulation, checkpoint);
    keep_stepping(simulation, checkpoint);
    return keep_state(simulation, checkpoint, error);
}

void simulation_remember(Simulation *simulation)
{
    checkpoint_rewind(simulation->snapshot, false);
    keep_state(simulation, simulation->snapshot, NULL);
}

bool simulation_recall(Simulation *simulation, Error *error)
{
    checkpoint_rewind(simulation->snapshot, true);
    return keep_state(simulation, simulation->snapshot, error);
}
