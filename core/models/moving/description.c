#include "models/moving/description.h"

static bool wanted(const Session *session)
{
    return session->settings.moving_mesh;
}

const ModelDescription moving_description = {
    .name = "the moving mesh",
    .wanted = wanted,
};
