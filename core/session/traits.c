#include "session/traits.h"

#include <float.h>
#include <math.h>

#include "base/memory.h"
#include "base/text.h"
#include "session/field_table.h"
#include "session/record.h"
#include "session/values.h"

#define FINITE -INFINITY, DBL_MAX, "finite"
#define POSITIVE 0, DBL_MAX, "positive"
#define NOT_NEGATIVE -DBL_MIN, DBL_MAX, "0 or positive"

/* In the order of their numbers. */
static const TraitInfo table[] = {
    {"ANISO", OWNER_THERMAL, 1, POSITIVE},
    {"ANISOXX", OWNER_THERMAL, 1, POSITIVE},
    {"ANISOXY", OWNER_THERMAL, 0, FINITE},
    {"ANISOYY", OWNER_THERMAL, 1, POSITIVE},
    {"ANISOXZ", OWNER_THERMAL, 0, FINITE},
    {"ANISOYZ", OWNER_THERMAL, 0, FINITE},
    {"ANISOZZ", OWNER_THERMAL, 1, POSITIVE},
    {"FIBREX", OWNER_ALL, 0, FINITE},
    {"FIBREY", OWNER_ALL, 0, FINITE},
    {"FIBREZ", OWNER_ALL, 0, FINITE},
    {"FRACTION", OWNER_THERMAL, 1, 0, 1, "above 0 and at most 1"},
    {"DECAY", OWNER_THERMAL, 0, NOT_NEGATIVE},
    {"DRAG", OWNER_VELOCITY, 0, NOT_NEGATIVE},
    {"YOUNG", OWNER_VELOCITY, 0, POSITIVE},
    {"POISSON", OWNER_VELOCITY, 0, -1, 0.499, "above -1 and at most 0.499"},
    {"EXCHANGE", OWNER_SCALAR, 0, NOT_NEGATIVE},
    {"PARTITION", OWNER_SCALAR, 1, POSITIVE},
};

const TraitInfo *trait_info(int which)
{
    if (which >= TRAIT_EXCHANGE)
        which = TRAIT_EXCHANGE + (which >= TRAIT_PARTITION);
    return &table[which - TRAIT_ANISO];
}

const char *trait_name(int which, char name[FORMULA_NAME_SIZE])
{
    if (which < TRAIT_EXCHANGE)
        snprintf(name, FORMULA_NAME_SIZE, "%s", trait_info(which)->name);
    else
        snprintf(name, FORMULA_NAME_SIZE, "%s%d", trait_info(which)->name,
                 (which - TRAIT_EXCHANGE) % MAX_SCALARS + 1);
    return name;
}

int trait_named(const char *name)
{
    char known[FORMULA_NAME_SIZE];
    for (int which = TRAIT_ANISO; which < TRAIT_END; which++)
        if (text_equal(name, trait_name(which, known)))
            return which;
    return -1;
}

static int holder(int field, int which)
{
    const TraitOwner owner = trait_info(which)->owner;
    return owner == OWNER_VELOCITY || owner == OWNER_ALL ? FIELD_VELOCITY : field;
}

const Trait *session_find_trait(const Session *session, int group, int field, int which)
{
    for (int k = 0; k < session->record->trait_count; k++) {
        const Trait *trait = &session->record->traits[k];
        if (trait->group == group && trait->which == which && trait->field == holder(field, which))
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
    record->traits[place] = (Trait){group, holder(field, which), which, value};
}

Value session_trait(const Session *session, int group, int field, int which)
{
    const Trait *trait = session_find_trait(session, group, field, which);
    trait = trait ? trait : session_find_trait(session, EVERY_GROUP, field, which);
    return trait ? trait->value : (Value){.number = trait_info(which)->usual};
}

bool session_has_trait(const Session *session, int field, int which, int count)
{
    for (int k = 0; k < session->record->trait_count; k++) {
        const Trait *trait = &session->record->traits[k];
        if (trait->which >= which && trait->which < which + count &&
            trait->field == holder(field, trait->which))
            return true;
    }
    return false;
}

void trait_print(const Trait *trait, FILE *stream)
{
    char name[FORMULA_NAME_SIZE];
    if (trait->field >= FIELD_SCALAR)
        fprintf(stream, "%s: ", field_name(trait->field, name));
    value_print(stream, "", trait_name(trait->which, name), &trait->value);
}
