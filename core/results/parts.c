#include "results/parts.h"

static int stored_quantity(int place)
{
    if (place == FIELD_VELOCITY || place == PLACE_PRESSURE)
        return place == FIELD_VELOCITY ? STORED_VELOCITY : STORED_PRESSURE;
    return STORED_SCALAR + place - FIELD_SCALAR;
}

static void add_parts(Parts *parts, const NamedField *field)
{
    for (int c = 0; field && c < field->components; c++) {
        const FieldInfo *info = field->info;
        Part *part = &parts->items[parts->count++];
        *part = (Part){.quantity = stored_quantity(info->place),
                       .component = c,
                       .source = field,
                       .velocity = info->place == FIELD_VELOCITY || info->rows == FIELD_VELOCITY,
                       .space = field->space};
        snprintf(part->name, sizeof part->name, "%s%.*s", info->column, info->vector, &"xyz"[c]);
    }
}

Parts parts_of(const Simulation *simulation)
{
    Parts parts = {0};
    EACH_FIELD (info, simulation->registry.declared)
        add_parts(&parts, registry_find(&simulation->registry, info->name));
    return parts;
}

Parts parts_stored(const Simulation *simulation)
{
    Parts parts = {0};
    add_parts(&parts, registry_at_place(&simulation->registry, FIELD_VELOCITY));
    add_parts(&parts, registry_at_place(&simulation->registry, PLACE_PRESSURE));
    for (int place = FIELD_TEMPERATURE; place < MAX_FIELDS; place++)
        add_parts(&parts, registry_at_place(&simulation->registry, place));
    return parts;
}

bool part_is_chosen(const Part *part, const FieldChoice *choice)
{
    return field_is_chosen(part->source->info, choice);
}

Vec *part_values(const Part *part)
{
    return part->source->values[part->component];
}

const Rule *part_rule(const Part *part)
{
    return part->source->rule;
}

const Vec *part_at_nodes(const Simulation *simulation, const Part *part, Vec *scratch)
{
    if (part->quantity != STORED_PRESSURE)
        return part_values(part);
    pressure_to_nodes(simulation->pressure, scratch);
    return scratch;
}
