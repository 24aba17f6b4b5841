#include "session/read/material.h"

#include "base/memory.h"
#include "session/materials.h"
#include "session/read/entry.h"
#include "session/traits.h"

static Material *own_material(Reader *reader, int group, int field)
{
    Session *session = reader->session;
    for (int k = 0; k < session->material_count; k++) {
        Material *material = &session->materials[k];
        if (!material->packet && material->group == group && material->field == field)
            return material;
    }
    session->materials =
        memory_grow(session->materials, (size_t)session->material_count, sizeof(Material));
    session->materials[session->material_count] =
        (Material){group, field, .omitted = (1U << PROPERTY_COUNT) - 1, .line = reader->line};
    return &session->materials[session->material_count++];
}

static bool read_trait(Reader *reader, int group, int field, const char *name, const char *line)
{
    const Trait *old =
        session_find_trait(reader->session, group, field, trait_named(reader->session, name));
    if (old)
        return reader_fail(reader, "%s is already set on line %ld; keep one statement", name,
                           old->value.line);
    session_set_trait(reader->session, group, field, trait_named(reader->session, name),
                      reader_owned_statement(reader, line));
    return true;
}

static bool read_property(Reader *reader, int group, const char *line)
{
    const int scalar = entry_take_scalar(&line);
    char name[FORMULA_NAME_SIZE] = "";
    formula_target(line, name);
    if (trait_named(reader->session, name) >= 0)
        return read_trait(reader, group, scalar < 0 ? FIELD_TEMPERATURE : scalar, name, line);
    for (int field = FIELD_TEMPERATURE; field >= (scalar < 0 ? 0 : FIELD_TEMPERATURE); field--)
        for (int k = 0; k < PROPERTY_COUNT; k++) {
            if (!text_equal(name, property_name(field, k)))
                continue;
            Material *material = own_material(reader, group, scalar < 0 ? field : scalar);
            Value *value = material_property(material, k);
            if (value->statement)
                return reader_fail(reader, "%s is already set on line %ld; keep one statement",
                                   name, value->line);
            *value = reader_owned_statement(reader, line);
            material->omitted &= ~(1U << k);
            return true;
        }
    return reader_fail(reader, "this is not a property; assign to VISCOS, DENSITY, CONDUCT, RHOCP "
                               "or QVOL, and for a scalar write, say, scalar1: CONDUCT = 0.1; "
                               "docs/reference/tissue.md has further ones");
}

bool read_material_block(Reader *reader, const char *name)
{
    int group = EVERY_GROUP;
    FreeValues values = {.at = name};
    if (*name && (!free_integer(&values, &group) || *values.at))
        return reader_fail(reader, "a material is named by the number of its group; write, say, "
                                   "[material 1], or [material] for every group");
    for (const char *line; (line = entry_take(reader));)
        if (!read_property(reader, group, line))
            return false;
    return true;
}
