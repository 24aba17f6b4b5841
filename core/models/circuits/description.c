#include "models/circuits/description.h"

#include "session/forms.h"

static bool wanted(const Session *session)
{
    return session->settings.flow && session_count_forms(session, FORM_OUTLET) > 0;
}

const ModelDescription circuits_description = {
    .name = "outlets with a circuit",
    .wanted = wanted,
};
