/* A steady state is found by Newton's method (newton.c) on the residual of all fields together
 * (steady_equations.h). If the equations are linear and uncoupled, one stage with no time
 * derivative solves them. */
#include "solve/steady/steady.h"

#include <math.h>

#include "base/memory.h"
#include "solve/bounds.h"
#include "solve/diagnosis.h"
#include "solve/stage.h"
#include "solve/steady/steady_bounded.h"
#include "solve/steady/steady_sequence.h"

/* Then one solve of each field's own operator is the whole job. */
static bool is_linear(const Simulation *simulation)
{
    EACH_TRANSPORT (transport, simulation)
        if (simulation->pressure || transport->exchanges || transport->convected ||
            transport->sources->lagged || transport->coefficients->changes ||
            transport->conditions->values_change || transport->conditions->fluxes_change)
            return false;
    return true;
}

/* The derivative of radiation, 4 T^3, is 0 at absolute zero, so a guess that is not above it
 * becomes the highest temperature that is known. */
static void warm_up(const Transport *transport)
{
    const Conditions *conditions = transport->conditions;
    const Space *space = transport->space;
    Vec *u = transport->u[0][0], highest = vec_all(1);
    for (size_t i = 0; i < space->size; i++)
        highest = vec_max(highest, u[i]);
    double level = vec_largest(highest);
    for (int b = 0; b < conditions->count; b++) {
        const Boundary *boundary = &conditions->boundaries[b];
        const bool radiates = boundary->condition->kind == BOUNDARY_RADIATION;
        for (int k = 0; radiates && k < boundary->patch->count; k++)
            level = fmax(level, boundary->values[CONVECTION_AMBIENT][k]);
    }
    level = comm_max_one(&space->domain->comm, level);
    for (size_t i = 0; i < space->size; i++)
        u[i] = vec_select((u[i] <= 0) & space_present(space, i), vec_all(level), u[i]);
}

static void warm_up_fields(const Simulation *simulation, uint64_t fields)
{
    EACH_TRANSPORT (transport, simulation)
        if (fields & BIT(transport->field) &&
            transport->conditions->kinds & BIT(BOUNDARY_RADIATION))
            warm_up(transport);
}

static bool solve_together(Simulation *simulation, uint64_t fields, bool without_convection,
                           Error *error)
{
    int iterations = 0;
    warm_up_fields(simulation, fields);
    Equations *equations = equations_create(simulation, without_convection, error);
    if (!equations)
        return false;
    const bool ok = fields == UINT64_MAX
                        ? sequence_solve_all(equations, simulation, error)
                        : sequence_solve(equations, simulation, fields, 0, &iterations, error);
    equations_destroy(equations);
    return ok;
}

static bool solve_linear(Simulation *simulation, Error *error)
{
    const BdfExt scheme = bdf_ext_steady(simulation->time);
    return stage_advance(simulation, &scheme, simulation->time, error) ||
           diagnose(simulation, 0, error);
}

bool steady_solve(Simulation *simulation, Error *error)
{
    const bool linear = is_linear(simulation);
    if (linear && !solve_linear(simulation, error))
        return false;
    if (simulation->session->settings.bounded) {
        if (!linear)
            warm_up_fields(simulation, UINT64_MAX);
        return steady_bounded_solve(simulation, linear, error);
    }
    if (!linear && !solve_together(simulation, UINT64_MAX, false, error))
        return false;
    bounds_start(simulation);
    return true;
}

static bool is_presolved(const Session *session, const Transport *transport)
{
    const FieldInfo *info = transport->info;
    bool asked = info->potential && !session->settings.transient;
    for (const Restart *r = session->restarts; r < session->restarts + session->restart_count; r++)
        asked |= !r->path &&
                 (field_is_chosen(info, &r->fields) || (info->about_axis && r->fields.velocity));
    return asked;
}

/* A vector that has no pressure is found in one linear solve anyway. */
static uint64_t fields_to_presolve(const Simulation *simulation)
{
    uint64_t fields = 0;
    EACH_TRANSPORT (transport, simulation)
        if (is_presolved(simulation->session, transport) &&
            (simulation->pressure || !transport->info->vector))
            fields |= BIT(transport->field);
    return fields;
}

bool steady_presolve(Simulation *simulation, Error *error)
{
    const Settings *settings = &simulation->session->settings;
    if (!settings->transient && settings->filter_weight > 0)
        simulation_note(simulation,
                        string_copy("FILTER plays no part in a steady run. IFBOUNDED=T keeps the "
                                    "temperature and the scalars from overshooting."));
    const uint64_t fields = fields_to_presolve(simulation);
    EACH_TRANSPORT (transport, simulation)
        if (fields & BIT(transport->field) && !transport_has_level(transport))
            return error_input(error, simulation->session->path, 0,
                               "nothing fixes the level of the steady %s that PRESOLVE asks for; "
                               "give it an initial condition instead",
                               transport->name);
    if (fields != 0 && !solve_together(simulation, fields, true, error))
        return false;
    /* The P_N/P_N scheme finds its own pressure from the velocity. */
    simulation->pressure_known |=
        simulation->pressure && fields & BIT(FIELD_VELOCITY) && !simulation->split;
    return true;
}
