/* An artificial diffusion that followed the solution within Newton's method would spoil its
 * convergence. So it is held during each solve, and adapted in rounds between them, in which the
 * flow is held too and a few digits are enough. After the first rounds it only rises, up to a
 * limit, so that they come to an end. */
#include "solve/steady/steady_bounded.h"

#include <stdlib.h>

#include "base/memory.h"
#include "solve/bounds.h"
#include "solve/limiter.h"
#include "solve/steady/steady_sequence.h"
#include "solve/time_scales.h"

#define ROUGHNESS 2e-3
#define FIRST_FALL 0.3 /* the factor by which the diffusion may fall; it rises to 1 */

enum { MIN_ROUNDS = 8, FALLING_ROUNDS = 12, ROUND_LIMIT = 40 };

typedef struct {
    Simulation *simulation;
    Equations *equations;
    SteadyViscosity *viscosities[MAX_TRANSPORTS];
    uint64_t scalars; /* the fields that are not of the flow, the temperature among them */
    int iterations, rounds;
} Search;

static bool solve(Search *search, uint64_t fields, double roughness, Error *error)
{
    return sequence_solve(search->equations, search->simulation, fields, roughness,
                          &search->iterations, error);
}

static bool reacts(const Simulation *simulation, const Transport *transport)
{
    VariableSet used = 0;
    EACH_TRANSPORT (other, simulation)
        used |= bounds_apply_to(other) ? other->sources->given[0]->variables : 0;
    return used & VARIABLE_BIT(transport->role.variable) || transport->exchanges ||
           transport->coefficients->material.loss;
}

/* Returns false if nothing was changed. */
static bool adapt(Search *search)
{
    Simulation *simulation = search->simulation;
    const double min_growth =
        fmin(1, FIRST_FALL + (1 - FIRST_FALL) * search->rounds / FALLING_ROUNDS);
    /* The first diffusion that suffices may be far more than is needed. */
    const bool unrefined = search->rounds > 0 && search->rounds < MIN_ROUNDS;
    bool changed = false;
    bounds_start(simulation);
    EACH_TRANSPORT (transport, simulation) {
        SteadyViscosity *viscosity = search->viscosities[transport->field];
        if (!viscosity || search->rounds == ROUND_LIMIT)
            continue;
        Overshoot *overshoot = overshoot_create(transport, simulation->bounds[transport->field]);
        const bool lacks = steady_viscosity_lacks(viscosity, overshoot);
        if (lacks)
            limiter_announce(simulation, transport);
        if (lacks || unrefined) {
            steady_viscosity_adapt(viscosity, overshoot, min_growth);
            changed = true;
        }
        overshoot_destroy(overshoot);
    }
    search->rounds += changed;
    return changed;
}

static bool run(Search *search, Error *error)
{
    const bool coupled = sequence_flow_feels_scalars(search->simulation);
    const uint64_t unsettled = coupled ? UINT64_MAX : search->scalars;
    if ((!coupled && !solve(search, ~search->scalars, 0, error)) ||
        !solve(search, unsettled, ROUGHNESS, error))
        return false;
    bool changed = adapt(search);
    do {
        for (; changed; changed = adapt(search))
            if (!solve(search, search->scalars, ROUGHNESS, error))
                return false;
        if (!solve(search, unsettled, 0, error))
            return false;
        changed = adapt(search);
    } while (changed);
    return true;
}

static Vec *source_of(Simulation *simulation, const Transport *transport)
{
    Vec **source = &simulation->redistributed[transport->field];
    return *source = *source ? *source : space_field(transport->space);
}

static void record(Simulation *simulation, const Transport *transport,
                   const SteadyViscosity *viscosity)
{
    Vec *source = source_of(simulation, transport);
    for (int batch = 0; batch < simulation->fluid->batch_count; batch++)
        steady_viscosity_add(viscosity, transport, simulation_field(simulation, FIELD_VELOCITY),
                             batch, source + (size_t)batch * transport->space->points);
}

static bool solve_with_diffusion(Simulation *simulation, Equations *equations, Error *error)
{
    Search search = {
        .simulation = simulation, .equations = equations, .scalars = sequence_scalars(simulation)};
    EACH_TRANSPORT (transport, simulation) {
        if (limiter_acts_on(transport) && transport->convected)
            equations->viscosities[transport->field] = search.viscosities[transport->field] =
                steady_viscosity_create(transport, reacts(simulation, transport));
    }
    const bool ok = run(&search, error);
    EACH_TRANSPORT (transport, simulation) {
        if (ok && search.viscosities[transport->field])
            record(simulation, transport, search.viscosities[transport->field]);
        steady_viscosity_destroy(search.viscosities[transport->field]);
        equations->viscosities[transport->field] = NULL;
    }
    return ok;
}

/* Adds a block of a local vector to its field's source. */
static void record_change(Simulation *simulation, const Equations *equations, int block,
                          BlockVector change)
{
    Transport *transport = simulation->fields[equations->fields[block]];
    const Vec *values = block_vector_field(change, block, 0);
    Vec *source = source_of(simulation, transport), net = {0};
    for (size_t i = 0; i < transport->space->size; i++) {
        source[i] += values[i];
        net += values[i];
    }
    /* A fast reaction would go quite otherwise in the limited field. Its rate stays as solved. */
    if (reacts(simulation, transport) || time_scales_reacts(transport))
        transport->surplus += comm_sum_one(&simulation->domain->comm, vec_sum(net));
}

/* The limited fields solve the equations with the source F(x before) - F(x after). */
static bool limit(Simulation *simulation, Equations *equations, Error *error)
{
    uint64_t fields = 0;
    bounds_start(simulation);
    EACH_TRANSPORT (transport, simulation)
        fields |= limiter_acts_on(transport) ? BIT(transport->field) : 0;
    if (fields == 0)
        return true;
    equations_choose_unknowns(equations, fields);
    const BlockVector x = block_vector_create(&equations->layout);
    const BlockVector before = block_vector_create(&equations->layout);
    const BlockVector after = block_vector_create(&equations->layout);
    equations_load(equations, x);
    bool ok = equations_local_residual(equations, NULL, x, before, error) &&
              equations_store(equations, x, simulation, error);
    limiter_apply(simulation);
    equations_load(equations, x);
    ok = ok && equations_local_residual(equations, NULL, x, after, error) &&
         equations_store(equations, x, simulation, error);
    block_vector_add(before, -1, after, before);
    for (int b = 0; b < equations->field_count; b++)
        record_change(simulation, equations, b, before);
    block_vector_destroy(x);
    block_vector_destroy(before);
    block_vector_destroy(after);
    return ok;
}

bool steady_bounded_solve(Simulation *simulation, bool solved, Error *error)
{
    Equations *equations = equations_create(simulation, false, error);
    const bool ok = equations && (solved || solve_with_diffusion(simulation, equations, error)) &&
                    limit(simulation, equations, error);
    equations_destroy(equations);
    return ok;
}
