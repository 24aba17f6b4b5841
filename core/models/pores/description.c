#include "models/pores/description.h"

#include "session/traits.h"

static bool wanted(const Session *session)
{
    for (int field = 0; field < MAX_FIELDS; field++)
        if (session_solves(session, field) &&
            session_has_trait(session, field, TRAIT_ANISO, TRAIT_YOUNG - TRAIT_ANISO))
            return true;
    return false;
}

const ModelDescription pores_description = {
    .name = "pores",
    .wanted = wanted,
};
