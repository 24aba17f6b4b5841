#include "models/inflows/description.h"

#include "session/forms.h"

static bool wanted(const Session *session)
{
    return session->settings.flow && session_count_forms(session, FORM_INFLOW) > 0;
}

const ModelDescription inflows_description = {
    .name = "inflows",
    .wanted = wanted,
};
