#include "models/particles/description.h"

#include "session/releases.h"

static bool wanted(const Session *session)
{
    int count = 0;
    session_releases(session, &count);
    return count > 0;
}

const ModelDescription particles_description = {
    .name = "particles",
    .wanted = wanted,
};
