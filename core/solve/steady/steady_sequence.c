#include "solve/steady/steady_sequence.h"

#include "solve/bounds.h"
#include "solve/steady/newton.h"
#include "solve/steady/steady_direct.h"
#include "solve/steady/steady_oseen.h"

#define STOKES_ROUGHNESS 0.05

uint64_t sequence_scalars(const Simulation *simulation)
{
    uint64_t scalars = 0;
    EACH_TRANSPORT (transport, simulation)
        scalars |= bounds_apply_to(transport) ? BIT(transport->field) : 0;
    return scalars;
}

bool sequence_flow_feels_scalars(const Simulation *simulation)
{
    VariableSet used = 0, scalars = 0;
    EACH_TRANSPORT (transport, simulation) {
        if (bounds_apply_to(transport)) {
            scalars |= VARIABLE_BIT(transport->role.variable);
            continue;
        }
        used |= transport->coefficients->diffusivity.property->variables |
                transport->coefficients->capacity.property->variables;
        used |= sources_variables(transport->sources);
        for (int b = 0; b < transport->conditions->count; b++)
            for (int k = 0; k < transport->conditions->boundaries[b].value_count; k++)
                used |= transport->conditions->boundaries[b].statements[k].variables;
    }
    return comm_any(&simulation->domain->comm, used & scalars);
}

/* Whether the fluid moves on its boundaries, and nowhere else. */
static bool starts_from_inflow(const Transport *velocity)
{
    const Space *space = velocity->space;
    double moving[2] = {0}; /* nodes in all, and those that are given */
    for (int c = 0; c < velocity->components; c++) {
        const double *u = (const double *)velocity->u[0][c];
        const Mask *mask = velocity->conditions->masks[c];
        for (size_t i = 0; i < space->size * LANES; i++)
            moving[0] += u[i] != 0;
        for (int k = 0; k < mask->count; k++)
            moving[1] += u[mask->indices[k]] != 0;
    }
    comm_sum(&space->domain->comm, moving, 2);
    return moving[1] > 0 && moving[0] == moving[1];
}

/* With the inflow's velocity on the boundary alone, the Jacobian is that of a jet which stops dead,
 * and Newton's first steps go astray. The Stokes flow at least carries the fluid through. */
static bool start_stream(Equations *equations, Simulation *simulation, int *iterations,
                         Error *error)
{
    const bool convects = !equations->without_convection;
    if (!equations->has_pressure ||
        !equations_convect(equations, equations_transport(equations, 0)) ||
        steady_direct_is_affordable(equations) || !steady_oseen_suits(equations) ||
        !starts_from_inflow(equations_transport(equations, 0)))
        return true;
    equations->without_convection = true;
    equations_choose_unknowns(equations, BIT(FIELD_VELOCITY));
    const bool ok = newton_solve(equations, simulation, STOKES_ROUGHNESS, iterations, error);
    equations->without_convection = !convects;
    return ok;
}

bool sequence_solve(Equations *equations, Simulation *simulation, uint64_t fields, double roughness,
                    int *iterations, Error *error)
{
    equations_choose_unknowns(equations, fields);
    if (!start_stream(equations, simulation, iterations, error))
        return false;
    equations_choose_unknowns(equations, fields);
    return newton_solve(equations, simulation, roughness, iterations, error);
}

/* Sets the norm of the velocity's residual at the simulation's present state. */
static bool measure_flow(Equations *equations, uint64_t flow, double *norm, Error *error)
{
    equations_choose_unknowns(equations, flow);
    const BlockVector x = block_vector_create(&equations->layout),
                      f = block_vector_create(&equations->layout);
    double norms[MAX_BLOCKS] = {0};
    equations_load(equations, x);
    const bool ok = equations_make_continuous(equations, x, error) &&
                    equations_residual(equations, NULL, x, f, error);
    if (ok)
        block_vector_norms(f, norms);
    *norm = norms[0];
    block_vector_destroy(x);
    block_vector_destroy(f);
    return ok;
}

/* With factors, one Newton step for all fields costs little more than one for each. A model may tie
 * the flow to a scalar in a way that no statement shows, so the flow's residual is checked. */
bool sequence_solve_all(Equations *equations, Simulation *simulation, Error *error)
{
    const uint64_t scalars = sequence_scalars(simulation);
    int iterations = 0;
    equations_choose_unknowns(equations, UINT64_MAX);
    if (equations->has_pressure && scalars != 0 && !sequence_flow_feels_scalars(simulation) &&
        !steady_direct_is_affordable(equations)) {
        double before = 0, after = 0;
        if (!sequence_solve(equations, simulation, ~scalars, 0, &iterations, error) ||
            !measure_flow(equations, ~scalars, &before, error) ||
            !sequence_solve(equations, simulation, scalars, 0, &iterations, error) ||
            !measure_flow(equations, ~scalars, &after, error))
            return false;
        if (after <= 2 * before)
            return true;
    }
    return sequence_solve(equations, simulation, UINT64_MAX, 0, &iterations, error);
}
