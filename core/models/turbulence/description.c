#include "models/turbulence/description.h"

static bool wanted(const Session *session)
{
    return session->settings.flow && session->settings.turbulence_model;
}

const ModelDescription turbulence_description = {
    .name = "the mixing-length model",
    .wanted = wanted,
};
