/* Puts together the parts that a session needs. */
#include "solve/simulation.h"

#include "base/memory.h"
#include "models/darcy/porous.h"
#include "models/elasticity/elasticity.h"
#include "solve/settling.h"
#include "solve/step_control.h"
#include "transport/filter.h"

#define INVARIANTS (VARIABLE_BIT(VARIABLE_SI2) | VARIABLE_BIT(VARIABLE_SI3))

void simulation_note(Simulation *simulation, char *text)
{
    string_list_add(&simulation->notes, text);
}

static bool create_spaces(Simulation *simulation, const Comm *comm, const bool *solid, Error *error)
{
    const Session *session = simulation->session;
    const DomainOptions options = {.axisymmetric = session->settings.axisymmetric,
                                   .moving = session->settings.moving_mesh,
                                   .solid = solid};
    simulation->domain = simulation->fluid_domain =
        domain_create(comm, session->mesh, options, error);
    if (!simulation->domain || !session_check_faces(session, simulation->domain->topology, error))
        return false;
    simulation->space = simulation->fluid =
        space_create(simulation->domain, session->settings.norder);
    if (!space_check(simulation->space, error))
        return false;
    simulation->laplacian = simulation->fluid_laplacian = laplacian_create(simulation->space, NULL);
    if (solid) {
        simulation->fluid_domain = domain_create_fluid(simulation->domain, solid);
        simulation->fluid = space_create(simulation->fluid_domain, session->settings.norder);
        simulation->fluid_laplacian = laplacian_create(simulation->fluid, NULL);
    }
    return true;
}

static bool create_geometry(Simulation *simulation, const Comm *comm, Error *error)
{
    const Session *session = simulation->session;
    bool *solid =
        session_has_solids(session) ? NEW_ARRAY(bool, session->mesh->element_count) : NULL;
    for (int e = 0; solid && e < session->mesh->element_count; e++)
        solid[e] = session_is_solid(session, e);
    const bool ok = create_spaces(simulation, comm, solid, error);
    free(solid);
    return ok;
}

/* `rows` is the session's field that holds its conditions. */
static bool create_field(Simulation *simulation, int field, int rows, bool swirl, Error *error)
{
    const Session *session = simulation->session;
    const Turbulence *turbulence = simulation->turbulence;
    if (!swirl) {
        const Laplacian *plain = session_covers_solids(session, field)
                                     ? simulation->laplacian
                                     : simulation->fluid_laplacian;
        const bool mixed =
            turbulence && (field == FIELD_VELOCITY || session_convects(session, field));
        simulation->coefficients[field] =
            coefficients_create(session, field, plain, mixed ? turbulence->eddy : NULL, error);
        if (!simulation->coefficients[field])
            return false;
    }
    const Role role = {.field = rows,
                       .first = swirl ? 2 : 0,
                       .count = field == FIELD_VELOCITY ? simulation->space->dim : 1,
                       .swirl = swirl,
                       .coefficients = simulation->coefficients[swirl ? FIELD_VELOCITY : field],
                       .wall_offset =
                           turbulence && rows == FIELD_VELOCITY ? turbulence->wall_offset : 0};
    simulation->fields[field] = transport_create(session, field, &role, error);
    if (swirl)
        simulation->swirl = simulation->fields[field];
    return simulation->fields[field] != NULL;
}

static bool create_fields(Simulation *simulation, Error *error)
{
    const Session *session = simulation->session;
    const Settings *settings = &session->settings;
    if (settings->flow && settings->turbulence_model) {
        simulation->turbulence = turbulence_create(session, simulation->fluid_laplacian, error);
        if (!simulation->turbulence)
            return false;
    }
    for (int field = 0; field < MAX_FIELDS; field++) {
        const bool swirl =
            field == FIELD_TEMPERATURE && settings->flow && settings->swirl_as_temperature;
        if (session_solves(session, field) && !create_field(simulation, field, field, swirl, error))
            return false;
    }
    return !settings->flow || !settings->swirl ||
           create_field(simulation, FIELD_SCALAR + settings->scalar_count, FIELD_VELOCITY, true,
                        error);
}

/* What the split scheme cannot do, or NULL. */
static const char *obstacle_to_splitting(const Transport *velocity)
{
    const uint64_t outflows = BIT(BOUNDARY_OUTFLOW) | BIT(BOUNDARY_OUTFLOW_NORMAL);
    if (velocity->stress)
        return "the stress formulation";
    if (velocity->session->settings.moving_mesh)
        return "a moving mesh";
    if (session_count_forms(velocity->session, FORM_OUTLET) > 0)
        return "an outlet with a circuit";
    if (velocity->losses)
        return "a DRAG";
    if (velocity->coefficients->capacity.relative)
        return "fluids of different density";
    return velocity->conditions->loaded_kinds & outflows ? "an ambient pressure" : NULL;
}

static bool create_flow(Simulation *simulation, Error *error)
{
    const Settings *settings = &simulation->session->settings;
    Transport *velocity = simulation->fields[FIELD_VELOCITY];
    if (!velocity)
        return true;
    if (settings->elastic)
        return elasticity_check(velocity, error);
    if (velocity->stress && !settings->stress_form)
        simulation_note(simulation,
                        string_format("The stress formulation is used, since %s needs it.",
                                      velocity->stress_reason));
    const char *obstacle =
        settings->transient ? obstacle_to_splitting(velocity) : "a steady session";
    if (settings->split && obstacle)
        simulation_note(
            simulation,
            string_format("The Uzawa scheme is used, since the split one cannot take %s.",
                          obstacle));
    simulation->split = settings->split && !obstacle;
    simulation->pressure =
        (simulation->split ? splitting_create : pressure_correction_create)(velocity, error);
    if (simulation->pressure && settings->forced_flow_axis)
        simulation->forced_flow = forced_flow_create(simulation->pressure, error);
    return simulation->pressure && (!settings->forced_flow_axis || simulation->forced_flow);
}

static bool create_vessels(Simulation *simulation, Error *error)
{
    Pressure *pressure = simulation->pressure;
    if (pressure && session_count_forms(simulation->session, FORM_INFLOW) > 0) {
        simulation->inflows = inflows_create(pressure->velocity, error);
        if (!simulation->inflows)
            return false;
    }
    if (!pressure || session_count_forms(simulation->session, FORM_OUTLET) == 0)
        return true;
    simulation->circuits = circuits_create(pressure, error);
    return simulation->circuits != NULL;
}

static void create_convection(Simulation *simulation)
{
    const Settings *settings = &simulation->session->settings;
    const Space *fluid = simulation->fluid;
    const Transport *velocity = simulation->fields[FIELD_VELOCITY];
    int scalars = 0;
    EACH_TRANSPORT (transport, simulation)
        scalars += transport != velocity && transport->convected;
    const bool self_convected = velocity && velocity->convected;
    if (simulation->motion)
        simulation->cfl = cfl_create(simulation->space);
    if (!self_convected && scalars == 0 && !settings->darcy)
        return;
    for (int j = 0; !velocity && j < LEVELS; j++)
        for (int c = 0; c < fluid->dim; c++)
            simulation->given_velocity[j][c] = space_field(fluid);
    if (simulation->motion)
        return;
    if (settings->characteristics && settings->transient)
        simulation->characteristics = characteristics_create(fluid, settings);
    else
        simulation->convection =
            convection_create(fluid, fluid->dim + scalars, self_convected, settings->dealias);
    simulation->cfl = cfl_create(fluid);
}

/* Makes up for the two degrees that the P_N/P_(N-2) pressure lacks, in forces and in convection. */
static void complete_pressure_space(Simulation *simulation)
{
    const Settings *settings = &simulation->session->settings;
    /* A velocity that is only given may well come from a run of that scheme. */
    simulation->solenoidal =
        !simulation->split && !settings->classic && !settings->darcy && !settings->elastic;
    if (!simulation->solenoidal)
        return;
    if (simulation->pressure)
        simulation->pressure->velocity->sources->hydrostatic =
            hydrostatic_create(simulation->fluid);
    if (simulation->swirl)
        simulation->swirl->sources->hydrostatic = hydrostatic_create(simulation->fluid);
    if (simulation->convection)
        convection_make_solenoidal(simulation->convection);
    if (simulation->characteristics)
        characteristics_make_solenoidal(simulation->characteristics);
    for (int k = 0; simulation->motion && k < 2; k++)
        convection_make_solenoidal(simulation->motion->convection[k]);
}

static void create_invariants(Simulation *simulation)
{
    VariableSet used[MOMENTS] = {[NOW] = simulation->turbulence ? INVARIANTS : 0};
    EACH_TRANSPORT (transport, simulation) {
        const Coefficients *coefficients = transport->coefficients;
        used[AHEAD] |= coefficients->diffusivity.property->variables |
                       coefficients->capacity.property->variables;
        for (int c = 0; c < transport->components; c++)
            used[NOW] |= transport->sources->given[c]->variables;
    }
    for (int moment = 0; moment < MOMENTS; moment++)
        for (int k = 0;
             used[moment] & INVARIANTS && simulation_field(simulation, FIELD_VELOCITY) && k < 2;
             k++)
            simulation->invariants[moment][k] = space_field(simulation->fluid);
    simulation->thickening = simulation->coefficients[FIELD_VELOCITY] &&
                             coefficients_thickens(simulation->coefficients[FIELD_VELOCITY]);
}

static void create_stepping(Simulation *simulation)
{
    const Settings *settings = &simulation->session->settings;
    if (!settings->transient)
        return;
    simulation->estimate = time_error_create();
    if (settings->steady_tolerance > 0)
        simulation->settling = settling_create(simulation);
    if (!settings->controlled_step)
        return;
    simulation->control = NEW(StepControl);
    simulation->snapshot = checkpoint_create_in_memory(&simulation->domain->comm);
}

static bool check_levels_are_fixed(const Simulation *simulation, Error *error)
{
    EACH_TRANSPORT (transport, simulation) {
        if (!simulation->session->settings.transient && !transport_has_level(transport))
            return error_input(error, simulation->session->path, 0,
                               "nothing fixes the level of the steady %s; give at least one face a "
                               "TEMP or CONVECTION condition",
                               transport->name);
    }
    return true;
}

Simulation *simulation_create(const Comm *comm, const Session *session, Error *error)
{
    Simulation *simulation = NEW(Simulation);
    const Settings *settings = &session->settings;
    simulation->session = session;
    if (!create_geometry(simulation, comm, error) || !create_fields(simulation, error) ||
        !create_flow(simulation, error) || !create_vessels(simulation, error) ||
        !compartments_create(session, simulation->fields, &simulation->compartments, error) ||
        !porous_check(simulation, error) || !check_levels_are_fixed(simulation, error)) {
        simulation_destroy(simulation);
        return NULL;
    }
    if (settings->moving_mesh)
        simulation->motion = mesh_motion_create(session, simulation->space, simulation->fields);
    simulation->nonlinear =
        nonlinear_step_create(simulation->fields, simulation->compartments, simulation->space);
    create_convection(simulation);
    complete_pressure_space(simulation);
    create_invariants(simulation);
    create_stepping(simulation);
    porous_find_limits(simulation);
    simulation->filter =
        filter_matrix(&simulation->space->rule, settings->filter_modes, settings->filter_weight);
    return simulation;
}

void simulation_destroy(Simulation *simulation)
{
    if (!simulation)
        return;
    checkpoint_destroy(simulation->snapshot);
    free(simulation->control);
    settling_destroy(simulation->settling);
    time_error_destroy(simulation->estimate);
    mesh_motion_destroy(simulation->motion);
    nonlinear_step_destroy(simulation->nonlinear);
    compartments_destroy(simulation->compartments);
    cfl_destroy(simulation->cfl);
    convection_destroy(simulation->convection);
    characteristics_destroy(simulation->characteristics);
    forced_flow_destroy(simulation->forced_flow);
    circuits_destroy(simulation->circuits);
    inflows_destroy(simulation->inflows);
    pressure_destroy(simulation->pressure);
    for (int field = 0; field < MAX_TRANSPORTS; field++) {
        transport_destroy(simulation->fields[field]);
        free(simulation->redistributed[field]);
    }
    for (int field = 0; field < MAX_FIELDS; field++)
        coefficients_destroy(simulation->coefficients[field]);
    turbulence_destroy(simulation->turbulence);
    for (int k = 0; k < LEVELS * MAX_COMPONENTS; k++)
        free(simulation->given_velocity[k / MAX_COMPONENTS][k % MAX_COMPONENTS]);
    for (int k = 0; k < 2 * MOMENTS; k++)
        free(simulation->invariants[k / 2][k % 2]);
    if (simulation->fluid_domain != simulation->domain) {
        laplacian_destroy(simulation->fluid_laplacian);
        space_destroy(simulation->fluid);
        domain_destroy(simulation->fluid_domain);
    }
    laplacian_destroy(simulation->laplacian);
    space_destroy(simulation->space);
    domain_destroy(simulation->domain);
    string_list_clear(&simulation->notes);
    free(simulation);
}

Vec *const *simulation_field(const Simulation *simulation, int field)
{
    if (simulation->fields[field])
        return simulation->fields[field]->u[0];
    return field == FIELD_VELOCITY && simulation->given_velocity[0][0]
               ? simulation->given_velocity[0]
               : NULL;
}
