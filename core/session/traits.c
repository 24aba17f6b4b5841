#include "session/traits.h"

#include "base/memory.h"
#include "base/text.h"
#include "session/field_table.h"
#include "session/model_description.h"
#include "session/record.h"
#include "session/values.h"

static int width_of(const TraitInfo *info)
{
    return info->paired ? MAX_SCALARS : 1;
}

/* Leaves in `which` what remains of it: the partner. */
static const TraitInfo *locate(const Session *session, int *which)
{
    *which -= PROPERTY_COUNT;
    EACH_DESCRIPTION (model, session->models)
        for (const TraitInfo *info = model->traits; info && info->name; info++) {
            if (*which < width_of(info))
                return info;
            *which -= width_of(info);
        }
    return NULL;
}

const TraitInfo *trait_info(const Session *session, int which)
{
    return locate(session, &which);
}

int trait_partner(const Session *session, int which)
{
    locate(session, &which);
    return which;
}

const char *trait_name(const Session *session, int which, char name[FORMULA_NAME_SIZE])
{
    const TraitInfo *info = locate(session, &which);
    snprintf(name, FORMULA_NAME_SIZE, "%s%.0d", info->name, info->paired ? which + 1 : 0);
    return name;
}

int trait_named(const Session *session, const char *name)
{
    int first = PROPERTY_COUNT;
    EACH_DESCRIPTION (model, session->models)
        for (const TraitInfo *info = model->traits; info && info->name; info++) {
            const int position =
                info->paired ? scalar_in_name(name, info->name) : text_equal(name, info->name);
            if (position > 0)
                return first + position - 1;
            first += width_of(info);
        }
    return -1;
}

static int holder(const Session *session, int field, int which)
{
    const TraitOwner owner = trait_info(session, which)->owner;
    return owner == OWNER_VELOCITY || owner == OWNER_ALL ? FIELD_VELOCITY : field;
}

const Trait *session_find_trait(const Session *session, int group, int field, int which)
{
    for (int k = 0; k < session->record->trait_count; k++) {
        const Trait *trait = &session->record->traits[k];
        if (trait->group == group && trait->which == which &&
            trait->field == holder(session, field, which))
            return trait;
    }
    return NULL;
}

void session_set_trait(Session *session, int group, int field, int which, Value value)
{
    Record *record = session->record;
    const Trait *old = session_find_trait(session, group, field, which);
    const ptrdiff_t place = old ? old - record->traits : record->trait_count;
    if (old)
        free(old->value.statement);
    else
        record->traits = memory_grow(record->traits, (size_t)record->trait_count++, sizeof(Trait));
    record->traits[place] = (Trait){group, holder(session, field, which), which, value};
}

Value session_trait(const Session *session, int group, int field, int which)
{
    const Trait *trait = session_find_trait(session, group, field, which);
    trait = trait ? trait : session_find_trait(session, EVERY_GROUP, field, which);
    return trait ? trait->value : (Value){.number = trait_info(session, which)->usual};
}

bool session_has_trait(const Session *session, int field, int which, int count)
{
    for (int k = 0; k < session->record->trait_count; k++) {
        const Trait *trait = &session->record->traits[k];
        if (trait->which >= which && trait->which < which + count &&
            trait->field == holder(session, field, trait->which))
            return true;
    }
    return false;
}

void trait_print(const Session *session, const Trait *trait, FILE *stream)
{
    char name[FORMULA_NAME_SIZE];
    if (trait->field >= FIELD_SCALAR)
        fprintf(stream, "%s: ", field_name(trait->field, name));
    value_print(stream, "", trait_name(session, trait->which, name), &trait->value);
}
