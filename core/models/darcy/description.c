#include "models/darcy/description.h"

static bool wanted(const Session *session)
{
    return session->settings.darcy;
}

const ModelDescription darcy_description = {
    .name = "Darcy flow",
    .wanted = wanted,
};
