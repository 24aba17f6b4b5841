#include "models/forced_flow/description.h"

static bool wanted(const Session *session)
{
    return session->settings.flow && session->settings.forced_flow_axis != 0;
}

const ModelDescription forced_flow_description = {
    .name = "a forced flow rate",
    .wanted = wanted,
};
