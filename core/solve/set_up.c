#include "solve/set_up.h"

#include "base/memory.h"
#include "session/check/faces.h"
#include "solve/settling.h"
#include "solve/step_control.h"
#include "transport/filter.h"

#define INVARIANTS (VARIABLE_BIT(VARIABLE_SI2) | VARIABLE_BIT(VARIABLE_SI3))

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

static Coefficients *create_coefficients(const Simulation *simulation, int rows, Error *error)
{
    const Laplacian *plain = session_covers_solids(simulation->session, rows)
                                 ? simulation->laplacian
                                 : simulation->fluid_laplacian;
    MaterialFields material = {0};
    EACH_MODEL (model, simulation->models, properties)
        if (!model->row->properties(model->state, rows, plain->space, &material, error))
            return NULL;
    return coefficients_create(simulation->session, rows, plain, &material, error);
}

/* The velocity about the axis shares the viscosity and the density of the other two components. */
static Transport *create_equation(Simulation *simulation, const FieldInfo *info, Error *error)
{
    Coefficients **coefficients =
        &simulation->coefficients[info->about_axis ? FIELD_VELOCITY : info->index];
    if (!info->about_axis && !(*coefficients = create_coefficients(simulation, info->rows, error)))
        return NULL;
    const Role role = {.field = info->rows,
                       .variable = info->variable,
                       .first = info->about_axis ? 2 : 0,
                       .count = info->vector ? simulation->space->dim : 1,
                       .swirl = info->about_axis,
                       .coefficients = *coefficients};
    return transport_create(simulation->session, info, &role, error);
}

static bool create_fields(Simulation *simulation, Error *error)
{
    Transport **next = simulation->equations;
    EACH_FIELD (info, simulation->session->field_table) {
        if (!info->solved)
            continue;
        Transport *transport = create_equation(simulation, info, error);
        if (!transport)
            return false;
        *next++ = simulation->fields[info->index] = transport;
        if (info->about_axis)
            simulation->swirl = transport;
        if (info->potential)
            simulation->potential = transport;
        registry_add(&simulation->registry,
                     (NamedField){info->name, transport->space, transport->components, transport->u,
                                  .transport = transport});
    }
    return true;
}

/* What the split scheme cannot do, or NULL. */
static const char *obstacle_to_splitting(const Models *models, const Transport *velocity)
{
    const uint64_t outflows = BIT(BOUNDARY_OUTFLOW) | BIT(BOUNDARY_OUTFLOW_NORMAL);
    if (velocity->stress)
        return "the stress formulation";
    EACH_MODEL (model, models, bars_splitting)
        return model->row->bars_splitting;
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
    if (velocity->stress && !settings->stress_form)
        simulation_note(simulation,
                        string_format("The stress formulation is used, since %s needs it.",
                                      velocity->stress_reason));
    const char *obstacle = settings->transient ? obstacle_to_splitting(simulation->models, velocity)
                                               : "a steady session";
    if (settings->split && obstacle)
        simulation_note(
            simulation,
            string_format("The Uzawa scheme is used, since the split one cannot take %s.",
                          obstacle));
    simulation->split = settings->split && !obstacle && !simulation->original;
    simulation->pressure =
        simulation->original
            ? pressure_correction_create_steady(velocity, simulation->original->pressure, error)
        : simulation->split ? splitting_create(velocity, error)
                            : pressure_correction_create(velocity, error);
    if (!simulation->pressure)
        return false;
    registry_add(&simulation->registry, (NamedField){"pressure", simulation->fluid, 1,
                                                     .values = &simulation->pressure->values,
                                                     .rule = &simulation->pressure->rule});
    return true;
}

static bool velocity_is_supplied(const Simulation *simulation)
{
    EACH_MODEL (model, simulation->models, supply_velocity)
        return true;
    return false;
}

static void create_given_velocity(Simulation *simulation)
{
    const Space *fluid = simulation->fluid;
    for (int j = 0; j < LEVELS; j++)
        for (int c = 0; c < fluid->dim; c++)
            simulation->given_velocity[j][c] = space_field(fluid);
    registry_add(
        &simulation->registry,
        (NamedField){.name =
                         field_table_at_place(simulation->registry.declared, FIELD_VELOCITY)->name,
                     .space = fluid,
                     .components = fluid->dim,
                     .levels = simulation->given_velocity});
}

/* On a moving mesh the convection terms are left to the model that moves it. */
static void create_convection(Simulation *simulation)
{
    const Settings *settings = &simulation->session->settings;
    const Space *fluid = simulation->fluid;
    const Transport *velocity = simulation->fields[FIELD_VELOCITY];
    int scalars = 0;
    EACH_TRANSPORT (transport, simulation)
        scalars += transport != velocity && transport->convected;
    const bool self_convected = velocity && velocity->convected;
    if (settings->moving_mesh)
        simulation->cfl = cfl_create(simulation->space);
    if (!self_convected && scalars == 0 && !velocity_is_supplied(simulation))
        return;
    if (!velocity)
        create_given_velocity(simulation);
    if (settings->moving_mesh)
        return;
    if (settings->characteristics && settings->transient && !simulation->original)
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
    const bool split = (simulation->original ? simulation->original : simulation)->split;
    simulation->solenoidal =
        !split && settings->methods.solenoidal_convection && !velocity_is_supplied(simulation);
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
}

static void create_invariants(Simulation *simulation)
{
    VariableSet used[MOMENTS] = {0};
    EACH_MODEL (model, simulation->models, uses_strain_rate)
        used[NOW] = INVARIANTS;
    EACH_TRANSPORT (transport, simulation) {
        const Coefficients *coefficients = transport->coefficients;
        used[AHEAD] |= coefficients->diffusivity.property->variables |
                       coefficients->capacity.property->variables;
        used[NOW] |= sources_variables(transport->sources);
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

static Term term_for(const ActiveModel *model, const Transport *transport,
                     Term (*hook)(void *state, const Transport *transport))
{
    Term term = hook ? hook(model->state, transport) : (Term){0};
    term.context = model->state;
    term.coefficients = transport->coefficients;
    term.field = transport->field;
    return term;
}

static void attach_terms(const ActiveModel *model, Transport *transport)
{
    const Term explicit = term_for(model, transport, model->row->explicit_term);
    const Term implicit = term_for(model, transport, model->row->implicit_term);
    if (explicit.add)
        sources_attach_explicit(transport->sources, explicit);
    if (!implicit.add)
        return;
    sources_attach_implicit(transport->sources, implicit);
    transport->exchanges = true;
    transport->iterated |= !model->row->solve && transport->session->settings.transient;
}

/* Those that the fields' coefficients depend on. */
static bool create_first_models(Simulation *simulation, Error *error)
{
    simulation->models = models_select(simulation->session);
    simulation->host = (ModelHost){.session = simulation->session,
                                   .space = simulation->space,
                                   .fluid = simulation->fluid,
                                   .laplacian = simulation->laplacian,
                                   .fluid_laplacian = simulation->fluid_laplacian,
                                   .registry = &simulation->registry,
                                   .notes = &simulation->notes,
                                   .effort = simulation->effort,
                                   .fields = simulation->fields,
                                   .equations = simulation->equations,
                                   .strain_invariants = simulation->invariants[NOW]};
    return models_create_states(simulation->models, &simulation->host, true, error);
}

static bool create_other_models(Simulation *simulation, Error *error)
{
    simulation->host.pressure = simulation->pressure;
    simulation->host.cfl = simulation->cfl;
    simulation->host.solenoidal = simulation->solenoidal;
    if (!models_create_states(simulation->models, &simulation->host, false, error))
        return false;
    simulation->mesh_velocity = registry_find(&simulation->registry, MESH_VELOCITY);
    EACH_MODEL (model, simulation->models, description)
        EACH_TRANSPORT (transport, simulation)
            attach_terms(model, transport);
    EACH_MODEL (model, simulation->models, connect)
        if (!model->row->connect(model->state, error))
            return false;
    return true;
}

static bool create_equations(Simulation *simulation, Error *error)
{
    if (!create_first_models(simulation, error) || !create_fields(simulation, error) ||
        !create_flow(simulation, error))
        return false;
    create_convection(simulation);
    complete_pressure_space(simulation);
    return create_other_models(simulation, error) && check_levels_are_fixed(simulation, error);
}

Simulation *simulation_create(const Comm *comm, const Session *session, Error *error)
{
    Simulation *simulation = NEW(Simulation);
    const Settings *settings = &session->settings;
    simulation->session = session;
    simulation->registry.declared = session->field_table;
    if (!create_geometry(simulation, comm, error) || !create_equations(simulation, error)) {
        simulation_destroy(simulation);
        return NULL;
    }
    simulation->nonlinear = nonlinear_step_create(simulation->equations, simulation->space);
    create_invariants(simulation);
    create_stepping(simulation);
    simulation->filter =
        filter_matrix(&simulation->space->rule, settings->filter_modes, settings->filter_weight);
    return simulation;
}

Simulation *simulation_create_work_space(const Simulation *original, Error *error)
{
    Simulation *work = NEW(Simulation);
    *work = (Simulation){.session = original->session,
                         .original = original,
                         .registry = {.declared = original->registry.declared},
                         .domain = original->domain,
                         .fluid_domain = original->fluid_domain,
                         .space = original->space,
                         .fluid = original->fluid,
                         .laplacian = original->laplacian,
                         .fluid_laplacian = original->fluid_laplacian};
    if (!create_equations(work, error)) {
        simulation_destroy(work);
        return NULL;
    }
    create_invariants(work);
    return work;
}

static void destroy_geometry(Simulation *simulation)
{
    if (simulation->fluid_domain != simulation->domain) {
        laplacian_destroy(simulation->fluid_laplacian);
        space_destroy(simulation->fluid);
        domain_destroy(simulation->fluid_domain);
    }
    laplacian_destroy(simulation->laplacian);
    space_destroy(simulation->space);
    domain_destroy(simulation->domain);
}

void simulation_destroy(Simulation *simulation)
{
    if (!simulation)
        return;
    checkpoint_destroy(simulation->snapshot);
    free(simulation->control);
    settling_destroy(simulation->settling);
    time_error_destroy(simulation->estimate);
    models_destroy(simulation->models);
    registry_clear(&simulation->registry);
    nonlinear_step_destroy(simulation->nonlinear);
    cfl_destroy(simulation->cfl);
    convection_destroy(simulation->convection);
    characteristics_destroy(simulation->characteristics);
    pressure_destroy(simulation->pressure);
    for (int field = 0; field < MAX_TRANSPORTS; field++) {
        transport_destroy(simulation->fields[field]);
        free(simulation->redistributed[field]);
    }
    for (int field = 0; field < MAX_TRANSPORTS; field++)
        coefficients_destroy(simulation->coefficients[field]);
    for (int k = 0; k < LEVELS * MAX_COMPONENTS; k++)
        free(simulation->given_velocity[k / MAX_COMPONENTS][k % MAX_COMPONENTS]);
    for (int k = 0; k < 2 * MOMENTS; k++)
        free(simulation->invariants[k / 2][k % 2]);
    if (!simulation->original)
        destroy_geometry(simulation);
    string_list_clear(&simulation->notes);
    free(simulation);
}
