#include "models/buoyancy/description.h"

#include "session/notes.h"
#include "session/values.h"

static bool wanted(const Session *session)
{
    const Settings *settings = &session->settings;
    return settings->flow && settings->heat && !settings->swirl_as_temperature &&
           settings->buoyancy != 0;
}

static const ParameterInfo options[] = {
    {0, "TREF", "temperature at which BETAG gives no force", SETTINGS_MEMBER(reference_temperature),
     .needs = NEEDS_FLOW | NEEDS_HEAT, .group = GROUP_FORCING, IS_TEMPERATURE},
    {0},
};

static bool check(Session *session, Error *error)
{
    (void)error;
    const Settings *settings = &session->settings;
    if (settings->flow && settings->buoyancy != 0 && session_find_constant(session, "TREF") >= 0)
        session_note(session,
                     "the constant TREF is not the option TREF, and BETAG acts on T - %g; to set "
                     "the option, delete the constant",
                     settings->reference_temperature);
    return true;
}

const ModelDescription buoyancy_description = {
    .name = "buoyancy",
    .wanted = wanted,
    .settings = options,
    .check = check,
};
