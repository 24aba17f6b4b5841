#include "models/buoyancy/description.h"

static bool wanted(const Session *session)
{
    const Settings *settings = &session->settings;
    return settings->flow && settings->heat && !settings->swirl_as_temperature &&
           settings->buoyancy != 0;
}

const ModelDescription buoyancy_description = {
    .name = "buoyancy",
    .wanted = wanted,
};
