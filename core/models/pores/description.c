#include "models/pores/description.h"

#include "base/memory.h"

/* The entries of the tensor follow ANISO, and the components of the fibres follow each other. */
static const TraitInfo traits[] = {
    {"FRACTION", OWNER_THERMAL, 1, 0, 1, "above 0 and at most 1", .in_post = true},
    {"DECAY", OWNER_THERMAL, 0, TRAIT_NOT_NEGATIVE},
    {"DRAG", OWNER_VELOCITY, 0, TRAIT_NOT_NEGATIVE},
    {"ANISO", OWNER_THERMAL, 1, TRAIT_POSITIVE, .in_post = true, .has_dialog = true},
    {"ANISOXX", OWNER_THERMAL, 1, TRAIT_POSITIVE, .in_post = true},
    {"ANISOXY", OWNER_THERMAL, 0, TRAIT_FINITE, .in_post = true},
    {"ANISOYY", OWNER_THERMAL, 1, TRAIT_POSITIVE, .in_post = true},
    {"ANISOXZ", OWNER_THERMAL, 0, TRAIT_FINITE, .in_post = true},
    {"ANISOYZ", OWNER_THERMAL, 0, TRAIT_FINITE, .in_post = true},
    {"ANISOZZ", OWNER_THERMAL, 1, TRAIT_POSITIVE, .in_post = true},
    {"FIBREX", OWNER_ALL, 0, TRAIT_FINITE, .in_post = true, .has_dialog = true},
    {"FIBREY", OWNER_ALL, 0, TRAIT_FINITE, .in_post = true, .has_dialog = true},
    {"FIBREZ", OWNER_ALL, 0, TRAIT_FINITE, .in_post = true, .has_dialog = true},
    {0},
};

static bool wanted(const Session *session)
{
    const int first = trait_named(session, traits->name);
    for (int field = 0; field < MAX_FIELDS; field++)
        if (session_solves(session, field) &&
            session_has_trait(session, field, first, COUNT_OF(traits) - 1))
            return true;
    return false;
}

static const char *objection(const Session *session, const Trait *trait)
{
    const int which = trait->which;
    if (session->mesh->dim == 2 && which >= trait_named(session, "ANISOXZ") &&
        which <= trait_named(session, "ANISOZZ"))
        return "has no place in a 2-D problem; remove it";
    return which == trait_named(session, "FRACTION") && session->settings.characteristics &&
                   session_convects(session, trait->field)
               ? "cannot be used with IFCHAR; set that to F"
               : NULL;
}

const ModelDescription pores_description = {
    .name = "pores",
    .wanted = wanted,
    .traits = traits,
    .objection = objection,
};
