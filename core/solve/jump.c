/* A multistep scheme would take a jump d in the present level for a rate of change d / dt, and
 * carry on with it. So the earlier levels u_j become u_j + d as well, which leaves their
 * differences, and with them the backward difference's du/dt, as they were. The explicit terms of
 * those levels are not formed again, which is an error of order d dt, once. The differences keep
 * their meaning for the estimate of the error too, so the steps that follow are judged as any. */
#include "solve/jump.h"

#include <string.h>

#include "base/memory.h"
#include "solve/bounds.h"
#include "solve/stage_state.h"
#include "solve/time_loop.h"

struct Jump {
    Simulation *simulation;
    Vec *(*before)[MAX_COMPONENTS]; /* [entry of the registry][component] */
};

static size_t size_of(const NamedField *field)
{
    return (size_t)field->space->batch_count * integer_power(field->rule->n, field->space->dim);
}

Jump *jump_begin(Simulation *simulation)
{
    const FieldRegistry *registry = &simulation->registry;
    Jump *jump = NEW(Jump);
    *jump = (Jump){simulation, memory_zeroed((size_t)registry->count, sizeof *jump->before)};
    for (int k = 0; k < registry->count; k++) {
        const NamedField *field = registry->items[k];
        for (int c = 0; field->info && c < field->components; c++)
            jump->before[k][c] = memcpy(NEW_ARRAY(Vec, size_of(field)), field->values[c],
                                        size_of(field) * sizeof(Vec));
    }
    return jump;
}

static bool has_changed(const Jump *jump, const NamedField *field)
{
    const FieldRegistry *registry = &jump->simulation->registry;
    bool changed = false;
    for (int k = 0; k < registry->count; k++)
        for (int c = 0; registry->items[k] == field && c < field->components; c++)
            changed |= memcmp((const void *)jump->before[k][c], (const void *)field->values[c],
                              size_of(field) * sizeof(Vec)) != 0;
    return comm_any(&jump->simulation->domain->comm, changed);
}

/* Continuous, with the given boundary values, and free of divergence. */
static bool make_fit(const Jump *jump, Error *error)
{
    Simulation *simulation = jump->simulation;
    Pressure *pressure = simulation->pressure;
    const State now = stage_present(simulation, AHEAD);
    EACH_TRANSPORT (transport, simulation) {
        if (!has_changed(jump, registry_find(&simulation->registry, transport->info->name)))
            continue;
        if (!transport_start(transport, &now, true, error) ||
            (pressure && transport == pressure->velocity && pressure->clear_divergence &&
             !pressure->clear_divergence(pressure, error)))
            return false;
    }
    if (pressure && pressure->make_continuous)
        pressure->make_continuous(pressure);
    return true;
}

static void shift(Vec *earlier, const Vec *before, const Vec *after, size_t size)
{
    for (size_t i = 0; earlier && i < size; i++)
        earlier[i] += after[i] - before[i];
}

static void shift_past(const Jump *jump, int entry)
{
    const NamedField *field = jump->simulation->registry.items[entry];
    for (int c = 0; c < field->components && jump->before[entry][c]; c++) {
        const Vec *before = jump->before[entry][c];
        if (field->info->place == PLACE_PRESSURE)
            shift(jump->simulation->pressure->earlier, before, field->values[c], size_of(field));
        else
            for (int j = 1; field->levels && j < LEVELS; j++)
                shift(field->levels[j][c], before, field->values[c], size_of(field));
    }
}

bool jump_end(Jump *jump, Error *error)
{
    Simulation *simulation = jump->simulation;
    const bool ok = make_fit(jump, error);
    for (int k = 0; k < simulation->registry.count; k++) {
        shift_past(jump, k);
        for (int c = 0; c < MAX_COMPONENTS; c++)
            free(jump->before[k][c]);
    }
    free(jump->before);
    free(jump);
    bounds_start(simulation);
    simulation_measure_cfl_rate(simulation);
    return ok;
}
