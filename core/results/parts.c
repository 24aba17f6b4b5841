#include "results/parts.h"

Part part_of_scalar(const Simulation *simulation, const Transport *transport)
{
    const int scalar = transport->field - FIELD_SCALAR;
    Part part = {"temp",
                 STORED_SCALAR + scalar,
                 0,
                 transport->field,
                 transport == simulation->swirl && scalar >= 0,
                 transport->space};
    if (scalar >= 0)
        snprintf(part.name, sizeof part.name, part.velocity ? "uz" : "ps%d", scalar + 1);
    return part;
}

Parts parts_of(const Simulation *simulation)
{
    const Space *fluid = simulation->fluid;
    Parts parts = {0};
    for (int c = 0; simulation_field(simulation, FIELD_VELOCITY) && c < fluid->dim; c++)
        parts.items[parts.count++] =
            (Part){{'u', (char)('x' + c)}, STORED_VELOCITY, c, FIELD_VELOCITY, true, fluid};
    if (simulation->pressure)
        parts.items[parts.count++] =
            (Part){"pressure", STORED_PRESSURE, 0, FIELD_VELOCITY, false, fluid};
    EACH_TRANSPORT (transport, simulation)
        if (transport->field != FIELD_VELOCITY)
            parts.items[parts.count++] = part_of_scalar(simulation, transport);
    return parts;
}

Parts parts_stored(const Simulation *simulation)
{
    Parts parts = parts_of(simulation);
    for (int field = FIELD_TEMPERATURE; field < MAX_FIELDS; field++) {
        if (!simulation->held[field])
            continue;
        const Part held = {.quantity = STORED_SCALAR + field - FIELD_SCALAR,
                           .field = field,
                           .space = simulation->space};
        int k = parts.count++;
        for (; k > 0 && parts.items[k - 1].quantity > held.quantity; k--)
            parts.items[k] = parts.items[k - 1];
        parts.items[k] = held;
    }
    return parts;
}

bool part_is_chosen(const Part *part, const FieldChoice *choice)
{
    if (part->velocity)
        return choice->velocity;
    if (part->quantity >= STORED_SCALAR)
        return choice->scalars >> (part->quantity - STORED_SCALAR) & 1;
    return part->quantity == STORED_PRESSURE ? choice->pressure : choice->temperature;
}

Vec *part_values(const Simulation *simulation, const Part *part)
{
    if (part->field < MAX_FIELDS && simulation->held[part->field])
        return simulation->held[part->field];
    return part->quantity == STORED_PRESSURE
               ? simulation->pressure->values
               : simulation_field(simulation, part->field)[part->component];
}

const Rule *part_rule(const Simulation *simulation, const Part *part)
{
    return part->quantity == STORED_PRESSURE ? &simulation->pressure->rule : &part->space->rule;
}

const Vec *part_at_nodes(const Simulation *simulation, const Part *part, Vec *scratch)
{
    if (part->quantity != STORED_PRESSURE)
        return part_values(simulation, part);
    pressure_to_nodes(simulation->pressure, scratch);
    return scratch;
}
