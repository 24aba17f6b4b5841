#include "models/swirl/description.h"

static bool wanted(const Session *session)
{
    const Settings *settings = &session->settings;
    return settings->flow && (settings->swirl || settings->swirl_as_temperature);
}

const ModelDescription swirl_description = {
    .name = "swirl",
    .wanted = wanted,
};
