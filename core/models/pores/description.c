#include "models/pores/description.h"

static bool wanted(const Session *session)
{
    for (int field = 0; field < MAX_FIELDS; field++)
        if (session_solves(session, field) &&
            session_has_trait(session, field, TRAIT_ANISO, TRAIT_YOUNG - TRAIT_ANISO))
            return true;
    return false;
}

static const char *objection(const Session *session, const Trait *trait)
{
    const int which = trait->which;
    if (session->mesh->dim == 2 && which >= TRAIT_TENSOR + 3 && which < TRAIT_FIBRE)
        return "has no place in a 2-D problem; remove it";
    return which == TRAIT_FRACTION && session->settings.characteristics &&
                   session_convects(session, trait->field)
               ? "cannot be used with IFCHAR; set that to F"
               : NULL;
}

const ModelDescription pores_description = {
    .name = "pores",
    .wanted = wanted,
    .objection = objection,
};
