#include "models/turbulence/description.h"

#include "base/memory.h"
#include "base/text.h"
#include "session/check/combination.h"
#include "session/check/fields.h"

static bool wanted(const Session *session)
{
    return session->settings.flow && session->settings.turbulence_model;
}

static bool has_walls(const Session *session)
{
    const Field *velocity = &session->fields[FIELD_VELOCITY];
    for (int k = 0; k < velocity->condition_count; k++)
        if (velocity->conditions[k].kind == BOUNDARY_WALL ||
            velocity->conditions[k].kind == BOUNDARY_TURBULENT_WALL)
            return true;
    return session_has_solids(session);
}

static bool check_walls(const Session *session, Error *error)
{
    const Field *velocity = &session->fields[FIELD_VELOCITY];
    for (int k = 0; session->settings.flow && !wanted(session) && k < velocity->condition_count;
         k++)
        if (velocity->conditions[k].kind == BOUNDARY_TURBULENT_WALL)
            return session_refuse_condition(session, FIELD_VELOCITY, k, error) ||
                   error_append(error,
                                " is the wall of a turbulence model; set IFMODEL=T, or use W");
    return true;
}

static bool check(Session *session, Error *error)
{
    const Settings *s = &session->settings;
    const Conflict conflicts[] = {
        {s->turbulence_model && !(s->flow && has_walls(session)), "IFMODEL",
         "takes its mixing length from the walls of a flow, and there are none; set it to F"},
        {s->moving_mesh && s->turbulence_model, "IFMODEL",
         "measures its mixing length once, and this mesh moves; set it to F"},
    };
    return session_refuse_conflicts(session, COUNT_OF(conflicts), conflicts, error) &&
           check_walls(session, error);
}

static const char *objection(const Session *session, const Trait *trait)
{
    return text_starts_with(trait_info(session, trait->which)->name, "ANISO") && wanted(session)
               ? "would distort the eddy diffusivity of IFMODEL too; remove one of them"
               : NULL;
}

static void word(const Session *session, Wording *wording)
{
    (void)session;
    string_list_add(&wording->equations, string_copy("the mixing-length model"));
}

const ModelDescription turbulence_description = {
    .name = "the mixing-length model",
    .wanted = wanted,
    .check = check,
    .objection = objection,
    .word = word,
};
