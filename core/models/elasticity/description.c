#include "models/elasticity/description.h"

static bool wanted(const Session *session)
{
    return session->settings.elastic;
}

const ModelDescription elasticity_description = {
    .name = "linear elasticity",
    .wanted = wanted,
};
