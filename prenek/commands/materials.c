/* Material groups: their elements, names and properties. */
#include <string.h>

#include "prenek/commands/arguments.h"

enum { PROPERTIES = 3, MOST_GROUPS = 9999 };

static const char *const property_names[2][PROPERTIES] = {{"VISCOS", "DENSITY", ""},
                                                          {"CONDUCT", "RHOCP", "QVOL"}};

static Value *property_of(Material *material, int index)
{
    return index == 0   ? &material->diffusivity
           : index == 1 ? &material->capacity
                        : &material->source;
}

static bool read_group(const Call *call, int *group, Error *error)
{
    return draft_find_material(draft_of(call), call->words[0], group) ||
           call_integer(call, 0, -MOST_GROUPS, MOST_GROUPS, group, error);
}

static bool run_assign(const Call *call, Error *error)
{
    Draft *draft = draft_of(call);
    int group = 0, was = 0;
    bool *chosen =
        read_group(call, &group, error) ? select_cells(call, call->words[1], error) : NULL;
    if (!chosen)
        return false;
    for (int k = 0; k < draft->cells->count; k++)
        if (chosen[k]) {
            Cell *cell = cells_relabel(draft->cells, k);
            cell->element.group = group;
            cell->solid = group > 0;
        }
    free(chosen);
    if (group > 0)
        draft->session->record->whole_mesh |= (uint64_t)1 << (1 + FIELD_TEMPERATURE);
    if (draft_find_material(draft, call->words[1], &was))
        draft_name_material(draft, group, draft_material_name(draft, was));
    return true;
}

static bool run_name(const Call *call, Error *error)
{
    int group = 0;
    if (!read_group(call, &group, error))
        return false;
    draft_name_material(draft_of(call), group, *call->words[1] ? call->words[1] : NULL);
    return true;
}

/* A new one starts from the parameters. */
static Material *material_for(Session *session, int group, int field)
{
    for (int k = 0; k < session->material_count; k++)
        if (session->materials[k].group == group && session->materials[k].field == field)
            return &session->materials[k];
    const Settings *settings = &session->settings;
    const bool fluid = field == FIELD_VELOCITY;
    session->materials =
        memory_grow(session->materials, (size_t)session->material_count, sizeof(Material));
    Material *material = &session->materials[session->material_count++];
    *material = (Material){.group = group, .field = field, .packet = true};
    material->diffusivity.number = fluid ? settings->viscosity : settings->conductivity;
    material->capacity.number = fluid ? settings->density : settings->heat_capacity;
    material->source.number = field == FIELD_TEMPERATURE ? settings->heat_source : 0;
    return material;
}

static bool set_property(const Call *call, int group, int thermal_field, const char *item,
                         Error *error)
{
    char name[FORMULA_NAME_SIZE];
    int index = formula_target(item, name) ? 0 : 2 * PROPERTIES;
    while (index < 2 * PROPERTIES &&
           !text_equal(name, property_names[index / PROPERTIES][index % PROPERTIES]))
        index++;
    const bool fluid = index < PROPERTIES;
    if (index == 2 * PROPERTIES || (fluid && group > 0))
        return error_input(
            error, NULL, 0, "'%s' sets no property of a %s; assign to %sCONDUCT, RHOCP or QVOL",
            item, group > 0 ? "solid" : "fluid", group > 0 ? "" : "VISCOS, DENSITY, ");
    Value value;
    if (!read_value(call, name, item, ~(VariableSet)0, &value, error))
        return false;
    if (!value.statement && index % PROPERTIES < 2 && value.number <= 0)
        return error_input(error, NULL, 0, "%s cannot be %g; make it positive", name, value.number);
    Value *property = property_of(
        material_for(draft_of(call)->session, group, fluid ? FIELD_VELOCITY : thermal_field),
        index % PROPERTIES);
    free(property->statement);
    *property = value;
    return true;
}

static bool run_set(const Call *call, Error *error)
{
    int group = 0, field = FIELD_TEMPERATURE;
    StringList items = read_list(call, 1);
    bool done = read_group(call, &group, error) &&
                read_field(call, call_option(call, "field"), &field, error);
    for (int k = 0; done && k < items.count; k++)
        done = set_property(call, group, field ? field : FIELD_TEMPERATURE, items.items[k], error);
    string_list_clear(&items);
    return done;
}

static bool run_clear(const Call *call, Error *error)
{
    Session *session = draft_of(call)->session;
    int group = 0;
    if (!read_group(call, &group, error))
        return false;
    for (int k = session->material_count - 1; k >= 0; k--)
        if (session->materials[k].group == group) {
            for (int index = 0; index < PROPERTIES; index++)
                free(property_of(&session->materials[k], index)->statement);
            list_remove(session->materials, &session->material_count, k, sizeof(Material));
        }
    return true;
}

static void show_properties(const Call *call, Material *material)
{
    char name[FIELD_NAME_SIZE];
    const bool thermal = material->field != FIELD_VELOCITY;
    for (int index = 0; index < PROPERTIES - !thermal; index++) {
        const Value *value = property_of(material, index);
        field_name(material->field, name);
        if (value->statement)
            interpreter_say(call->interpreter, "  %-12s %s", name, value->statement);
        else
            interpreter_say(call->interpreter, "  %-12s %s = %g", name,
                            property_names[thermal][index], value->number);
    }
}

static bool run_materials(const Call *call, Error *error)
{
    (void)error;
    const Draft *draft = draft_of(call);
    const Session *session = draft->session;
    int *counts = NEW_ARRAY(int, 2 * MOST_GROUPS + 1);
    for (int k = 0; k < draft->cells->count; k++)
        if (abs(draft->cells->items[k].element.group) <= MOST_GROUPS)
            counts[MOST_GROUPS + draft->cells->items[k].element.group]++;
    for (int group = -MOST_GROUPS; group <= MOST_GROUPS; group++) {
        bool listed = group == 0 || counts[MOST_GROUPS + group] > 0;
        for (int k = 0; k < session->material_count; k++)
            listed |= session->materials[k].group == group;
        const char *name = listed ? draft_material_name(draft, group) : NULL;
        if (listed)
            interpreter_say(call->interpreter, "Material %d%s%s: %d elements", group,
                            name ? ", " : "", name ? name : "", counts[MOST_GROUPS + group]);
        for (int k = 0; k < session->material_count; k++)
            if (session->materials[k].group == group)
                show_properties(call, &session->materials[k]);
    }
    free(counts);
    return true;
}

const Command material_commands[] = {
    {"material assign", "GROUP ELEMENTS", "Put elements in a group: solid above 0, else fluid",
     run_assign, EDITS_MESH},
    {"material set", "GROUP PROPERTY=VALUE... [field=FIELD]",
     "Give it VISCOS, DENSITY, CONDUCT, RHOCP or QVOL", run_set, EDITS},
    {"material name", "GROUP NAME", "Name it", run_name, EDITS},
    {"material clear", "GROUP", "Let it follow the parameters again", run_clear, EDITS},
    {"materials", "", "List the groups and their properties", run_materials, 0},
    {0},
};
