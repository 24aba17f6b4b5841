/* Material groups: their elements, names and properties. */
#include <string.h>

#include "prenek/commands/arguments.h"
#include "prenek/import/regions.h"
#include "prenek/material_names.h"
#include "session/field_table.h"
#include "session/materials.h"
#include "session/traits.h"

enum { MOST_GROUPS = 9999 };

static bool read_group(const Call *call, int *group, Error *error)
{
    return draft_find_material(draft_of(call), call->words[0], group) ||
           call_integer(call, 0, -MOST_GROUPS, MOST_GROUPS, group, error);
}

/* Properties can also be given to all groups at once. */
static bool read_group_or_all(const Call *call, int *group, Error *error)
{
    *group = EVERY_GROUP;
    return text_equal(call->words[0], "all") || read_group(call, group, error);
}

static bool run_name(const Call *call, Error *error)
{
    int group = 0;
    if (!read_group(call, &group, error))
        return false;
    draft_name_material(draft_of(call), group, *call->words[1] ? call->words[1] : NULL);
    return true;
}

/* Takes over the value. What a material does not set follows the parameters. It comes last, so it
 * overrides any classic packet. */
static void put_property(Draft *draft, int group, int field, int property, Value value)
{
    const Session *session = draft->session;
    const Material *old = session->materials;
    int k = 0;
    while (k < session->material_count &&
           (old[k].group != group || old[k].packet || old[k].field != field))
        k++;
    const bool known = k < session->material_count;
    Material material =
        known ? old[k]
              : (Material){.group = group, .field = field, .omitted = (1U << PROPERTY_COUNT) - 1};
    for (int other = 0; other < PROPERTY_COUNT; other++) {
        Value *each = material_property(&material, other);
        if (other == property)
            *each = value;
        else if (each->statement)
            each->statement = string_copy(each->statement);
    }
    material.omitted &= ~(1U << property);
    (known ? draft_replace : draft_insert)(draft, LIST_MATERIALS, k, &material);
}

/* Takes over the value. */
static void put_trait(Draft *draft, int group, int field, int which, Value value)
{
    const Trait *old = session_find_trait(draft->session, group, field, which);
    if (old) {
        draft_replace(draft, LIST_TRAITS, (int)(old - draft->session->record->traits),
                      &(Trait){group, old->field, which, value});
        return;
    }
    session_set_trait(draft->session, group, field, which, value);
    draft_adopt_last(draft, LIST_TRAITS);
}

static Value copy_of(Value value)
{
    value.statement = value.statement ? string_copy(value.statement) : NULL;
    return value;
}

/* A named fluid that is made solid keeps its thermal properties, unless the solid has its own. */
static void carry_properties(Draft *draft, int from, int to)
{
    const int materials = draft->session->material_count,
              traits = draft->session->record->trait_count;
    for (int k = 0; k < materials; k++)
        if (draft->session->materials[k].group == to)
            return;
    for (int k = 0; k < materials; k++) {
        Material old = draft->session->materials[k];
        for (int index = 0; index < PROPERTY_COUNT; index++)
            if (old.group == from && old.field != FIELD_VELOCITY && !old.packet &&
                !(old.omitted >> index & 1))
                put_property(draft, to, old.field, index, copy_of(*material_property(&old, index)));
    }
    for (int k = 0; k < traits; k++) {
        const Trait old = draft->session->record->traits[k];
        if (old.group == from && old.field != FIELD_VELOCITY &&
            !session_find_trait(draft->session, to, old.field, old.which))
            put_trait(draft, to, old.field, old.which, copy_of(old.value));
    }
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
        if (chosen[k])
            cells_set_group(draft->cells, k, group);
    free(chosen);
    if (group > 0)
        draft->session->record->whole_mesh |= (uint64_t)1 << (1 + FIELD_TEMPERATURE);
    if (draft_find_material(draft, call->words[1], &was)) {
        if (group > 0 && was <= 0)
            carry_properties(draft, was, group);
        draft_name_material(draft, group, draft_material_name(draft, was));
    }
    return true;
}

static int find_property(int field, const char *name)
{
    for (int k = 0; k < PROPERTY_COUNT; k++)
        if (text_equal(name, property_name(field, k)))
            return k;
    return -1;
}

/* A form lists several properties, of which the user may want to change only one. */
static bool is_unchanged(const char *item)
{
    const char *sign = strchr(item, '=');
    return sign && text_equal(text_skip_blanks(sign + 1), "unchanged");
}

static bool set_property(const Call *call, int group, int thermal_field, const char *item,
                         Error *error)
{
    char name[FORMULA_NAME_SIZE] = "";
    formula_target(item, name);
    Value value;
    const Session *session = draft_of(call)->session;
    if (trait_named(session, name) >= 0) {
        const TraitInfo *info = trait_info(session, trait_named(session, name));
        if (!read_value(call, name, item, ~(VariableSet)0, &value, error))
            return false;
        if (!value.statement && !(value.number > info->above && value.number <= info->at_most))
            return error_input(error, NULL, 0, "%s cannot be %g; make it %s", name, value.number,
                               info->range);
        put_trait(draft_of(call), group, thermal_field, trait_named(session, name), value);
        return true;
    }
    const int field = find_property(thermal_field, name) >= 0 ? thermal_field : FIELD_VELOCITY;
    const int index = find_property(field, name);
    if (index < 0 || (field == FIELD_VELOCITY && group > 0))
        return error_input(
            error, NULL, 0, "'%s' sets no property of a %s; assign to %sCONDUCT, RHOCP or QVOL",
            item, group > 0 ? "solid" : "fluid", group > 0 ? "" : "VISCOS, DENSITY, ");
    if (is_unchanged(item))
        return true;
    if (!read_value(call, name, item, ~(VariableSet)0, &value, error))
        return false;
    if (!value.statement && index != PROPERTY_SOURCE && value.number <= 0)
        return error_input(error, NULL, 0, "%s cannot be %g; make it positive", name, value.number);
    put_property(draft_of(call), group, field, index, value);
    return true;
}

/* One of several fluids that is given a conductivity and no viscosity may be meant as a solid. */
static void note_fluid(const Call *call, int group, const StringList *items)
{
    const Draft *draft = draft_of(call);
    bool conducts = false, flows = false;
    for (int k = 0; k < items->count; k++) {
        conducts |= text_starts_with(items->items[k], "CONDUCT");
        flows |= text_starts_with(items->items[k], "VISCOS");
    }
    const char *name = draft_material_name(draft, group);
    if (conducts && !flows && name && group <= 0 && draft->session->settings.flow &&
        (group < 0 || draft_material_name(draft, -1)))
        interpreter_say(call->interpreter,
                        "Note: '%s' is a fluid; if it is meant as a solid, use: %s", name,
                        regions_solid_command(draft, name, 1).text);
}

static void note_unused(const Call *call, int group)
{
    const Cells *cells = draft_of(call)->cells;
    bool used = cells->count == 0 || text_equal(call->words[0], "all");
    for (int k = 0; k < cells->count && !used; k++)
        used = cells->items[k].element.group == group;
    if (!used)
        interpreter_say(call->interpreter,
                        "Note: no element is of material %d so far; 'materials' counts them",
                        group);
}

static bool run_set(const Call *call, Error *error)
{
    int group = 0, field = FIELD_TEMPERATURE;
    StringList items = read_list(call, 1);
    bool done = read_group_or_all(call, &group, error) &&
                read_field(call, call_option(call, "field"), &field, error);
    for (int k = 0; done && k < items.count; k++)
        done = set_property(call, group, field ? field : FIELD_TEMPERATURE, items.items[k], error);
    if (done) {
        note_fluid(call, group, &items);
        note_unused(call, group);
    }
    string_list_clear(&items);
    return done;
}

static bool run_clear(const Call *call, Error *error)
{
    Session *session = draft_of(call)->session;
    int group = 0;
    if (!read_group_or_all(call, &group, error))
        return false;
    for (int k = session->record->trait_count - 1; k >= 0; k--)
        if (session->record->traits[k].group == group)
            draft_remove(draft_of(call), LIST_TRAITS, k);
    for (int k = session->material_count - 1; k >= 0; k--)
        if (session->materials[k].group == group)
            draft_remove(draft_of(call), LIST_MATERIALS, k);
    return true;
}

static void show_properties(const Call *call, int group, int field)
{
    const Session *session = draft_of(call)->session;
    Material material = session_material(session, field, group);
    const int count = field != FIELD_VELOCITY ? PROPERTY_COUNT : group > 0 ? 0 : PROPERTY_SOURCE;
    char name[FIELD_NAME_SIZE];
    field_name(field, name);
    for (int index = 0; index < count && session_solves(session, field); index++) {
        const Value *value = material_property(&material, index);
        if (value->statement)
            interpreter_say(call->interpreter, "  %-12s %s", name, value->statement);
        else
            interpreter_say(call->interpreter, "  %-12s %s = %g", name, property_name(field, index),
                            value->number);
    }
}

static void show_traits(const Call *call, int group)
{
    const Session *session = draft_of(call)->session;
    for (int k = 0; k < session->record->trait_count; k++) {
        const Trait *trait = &session->record->traits[k];
        const Trait *own = session_find_trait(session, group, trait->field, trait->which);
        if (own ? own != trait : trait->group != EVERY_GROUP)
            continue;
        char field[FIELD_NAME_SIZE] = "", name[FORMULA_NAME_SIZE];
        if (trait->field != FIELD_VELOCITY)
            field_name(trait->field, field);
        if (trait->value.statement)
            interpreter_say(call->interpreter, "  %-12s %s", field, trait->value.statement);
        else
            interpreter_say(call->interpreter, "  %-12s %s = %g", field,
                            trait_name(session, trait->which, name), trait->value.number);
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
        for (int field = 0; listed && field < draft_field_count(draft); field++)
            show_properties(call, group, field);
        if (listed)
            show_traits(call, group);
    }
    free(counts);
    return true;
}

const Command material_commands[] = {
    {"material assign", "GROUP ELEMENTS", "Put elements in a group: solid above 0, else fluid",
     run_assign, EDITS_MESH},
    {"material set", "GROUP|all PROPERTY=VALUE... [field=FIELD]",
     "Give it VISCOS, DENSITY, CONDUCT, RHOCP, QVOL or another property", run_set, EDITS},
    {"material name", "GROUP NAME", "Name it", run_name, EDITS},
    {"material clear", "GROUP|all", "Let it follow the parameters again", run_clear, EDITS},
    {"materials", "", "List the groups and their properties", run_materials, 0},
    {0},
};
