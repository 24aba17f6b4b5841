#include "transport/fields.h"

#include <string.h>

#include "base/memory.h"
#include "base/phrase.h"
#include "sem/checkpoint_field.h"

void registry_add(FieldRegistry *registry, NamedField field)
{
    field.values = field.values ? field.values : field.levels[0];
    field.rule = field.rule ? field.rule : &field.space->rule;
    field.info = field.info ? field.info : field_table_find(registry->declared, field.name);
    registry->items =
        memory_grow((void *)registry->items, (size_t)registry->count, sizeof(NamedField *));
    registry->items[registry->count] = NEW(NamedField);
    *registry->items[registry->count++] = field;
}

void registry_clear(FieldRegistry *registry)
{
    for (int k = 0; k < registry->count; k++)
        free(registry->items[k]);
    free((void *)registry->items);
    *registry = (FieldRegistry){0};
}

const NamedField *registry_find(const FieldRegistry *registry, const char *name)
{
    for (int k = 0; k < registry->count; k++)
        if (strcmp(registry->items[k]->name, name) == 0)
            return registry->items[k];
    return NULL;
}

const NamedField *registry_at_place(const FieldRegistry *registry, int place)
{
    for (int k = 0; k < registry->count; k++)
        if (registry->items[k]->info && registry->items[k]->info->place == place)
            return registry->items[k];
    return NULL;
}

Transport *equation_reading(Transport *const *equations, int rows)
{
    while (*equations && (*equations)->role.field != rows)
        equations++;
    return *equations;
}

void checkpoint_levels(Checkpoint *checkpoint, const char *name, const Space *space,
                       Vec *(*levels)[MAX_COMPONENTS], int first, int end)
{
    for (int j = first; j < end; j++)
        for (int c = 0; c < MAX_COMPONENTS && levels[j][c]; c++)
            checkpoint_field(checkpoint, phrase_format("%s.%d.level%d", name, c, j).text, space,
                             levels[j][c]);
}
