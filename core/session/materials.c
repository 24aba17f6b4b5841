#include "session/materials.h"

#include "base/memory.h"
#include "base/text.h"
#include "session/conditions.h"
#include "session/record.h"

int session_group(const Session *session, int element)
{
    return session->mesh->elements[element].group;
}

bool session_is_solid(const Session *session, int element)
{
    const Settings *settings = &session->settings;
    return (settings->flow || settings->advection) &&
           (element >= session->fluid_element_count ||
            (!settings->solid_by_number && session_group(session, element) > 0));
}

bool session_has_solids(const Session *session)
{
    for (int element = 0; element < session->mesh->element_count; element++)
        if (session_is_solid(session, element))
            return true;
    return false;
}

bool session_covers_solids(const Session *session, int field)
{
    if (field >= MAX_FIELDS)
        return field_table_at_index(session->field_table, field)->covers_solids;
    if (field >= FIELD_SCALAR)
        return session->record->whole_mesh >> (1 + field) & 1;
    return field == FIELD_TEMPERATURE;
}

bool session_covers(const Session *session, int field, int element)
{
    return session_covers_solids(session, field) || !session_is_solid(session, element);
}

Value *material_property(Material *material, int property)
{
    return property == PROPERTY_DIFFUSIVITY ? &material->diffusivity
           : property == PROPERTY_CAPACITY  ? &material->capacity
                                            : &material->source;
}

static Material default_material(const Session *session, int field)
{
    const Settings *settings = &session->settings;
    Material material = {.field = field};
    if (field == FIELD_VELOCITY) {
        material.diffusivity.number = settings->viscosity;
        material.capacity.number = settings->density;
        return material;
    }
    material.diffusivity.number = settings->conductivity;
    material.capacity.number = settings->heat_capacity;
    material.source = session_source(session, field, 0);
    for (int k = PROPERTY_DIFFUSIVITY; field >= FIELD_SCALAR && k <= PROPERTY_CAPACITY; k++) {
        const Parameter given = session->record->scalar_properties[k][field - FIELD_SCALAR];
        *material_property(&material, k) =
            (Value){.number = given.value < 0 ? -1 / given.value : given.value, .line = given.line};
    }
    return material;
}

static void overlay(Material *material, Material given)
{
    /* A packet cannot omit its source, so a plain 0 there leaves the drive force's statement. */
    const bool no_source = !given.source.statement && given.source.number == 0;
    if (given.field == FIELD_VELOCITY ||
        (given.packet && no_source && (material->source.statement || material->source.routine)))
        given.omitted |= 1U << PROPERTY_SOURCE;
    for (int k = 0; k < PROPERTY_COUNT; k++)
        if (!(given.omitted >> k & 1))
            *material_property(material, k) = *material_property(&given, k);
    material->line = given.line;
}

Material session_material(const Session *session, int field, int group)
{
    if (field >= MAX_FIELDS) {
        Material made = field_table_at_index(session->field_table, field)->material(session, group);
        made.field = field;
        made.group = group;
        return made;
    }
    Material material = default_material(session, field);
    material.group = group;
    material.diffusivity.routine = session->fields[field].properties[PROPERTY_DIFFUSIVITY];
    material.capacity.routine = session->fields[field].properties[PROPERTY_CAPACITY];
    for (int particular = 0; particular < 2; particular++)
        for (int k = 0; k < session->material_count; k++) /* packets come first */
            if (session->materials[k].field == field &&
                session->materials[k].group == (particular ? group : EVERY_GROUP))
                overlay(&material, session->materials[k]);
    return material;
}

bool session_has_user_properties(const Session *session)
{
    static const char *const names[] = {"user_viscosity", "user_conductivity", "cpfld"};
    Error unread;
    Text *text = session->user_file ? text_read(session->user_file, &unread) : NULL;
    bool has = session->settings.user_properties || session->settings.user_property_switch;
    for (long line = 0; text && line < text->line_count; line++)
        for (int k = 0; k < COUNT_OF(names); k++)
            has |= text_find(text->lines[line], names[k]) != NULL;
    text_destroy(text);
    return has;
}

static void close_face(Session *session, int field, FaceRef face)
{
    Condition condition = *session_condition(session, field, face.element, face.face);
    if (!session_solves(session, field) || session_covers_solids(session, field) ||
        face.element >= session->fields[field].element_count ||
        (condition.kind != BOUNDARY_INTERIOR && condition.kind != BOUNDARY_PERIODIC))
        return;
    condition.kind = field == FIELD_VELOCITY ? BOUNDARY_WALL : BOUNDARY_INSULATED;
    session_replace_condition(session, field, face, &condition);
}

bool session_close_fluid(Session *session, Error *error)
{
    if (!session_has_solids(session))
        return true;
    Topology *topology = topology_create(session->mesh, error);
    if (!topology)
        return false;
    for (int element = 0; element < topology->element_count; element++)
        for (int face = 0; face < 2 * topology->dim; face++) {
            const int other = topology->elements[element].neighbour[face].element;
            if (other < 0 || session_is_solid(session, element) ||
                !session_is_solid(session, other))
                continue;
            for (int field = 0; field < MAX_FIELDS; field++)
                close_face(session, field, (FaceRef){element, face});
        }
    topology_destroy(topology);
    session_tidy_conditions(session);
    return true;
}
