#include "models/compartments/description.h"

#include "session/traits.h"

static bool wanted(const Session *session)
{
    for (int k = 0; k < session->settings.scalar_count; k++)
        if (session_has_trait(session, FIELD_SCALAR + k, TRAIT_EXCHANGE, MAX_SCALARS))
            return true;
    return false;
}

const ModelDescription compartments_description = {
    .name = "compartments",
    .wanted = wanted,
};
