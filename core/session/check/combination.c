#include "session/check/combination.h"

#include "base/memory.h"
#include "session/notes.h"
#include "session/values.h"

static bool has_fluid(const Session *session)
{
    for (int element = 0; element < session->mesh->element_count; element++)
        if (!session_is_solid(session, element))
            return true;
    return false;
}

bool session_refuse_conflicts(const Session *session, int count, const Conflict *conflicts,
                              Error *error)
{
    for (int k = 0; k < count; k++)
        if (conflicts[k].holds) {
            const long line = session_key_line(session, conflicts[k].key);
            return error_input(error, session_origin(session, line), line, "%s %s",
                               conflicts[k].key, conflicts[k].complaint);
        }
    return true;
}

bool session_check_combination(const Session *session, Error *error)
{
    const Settings *s = &session->settings;
    const Conflict conflicts[] = {
        {s->axisymmetric && session->mesh->dim == 3, "IFAXIS",
         "asks for an axisymmetric problem, but the mesh is 3-D; set it to F"},
        {s->averages && !s->transient, "IFAVG",
         "averages over time, and the session is steady; set it to F"},
        {s->averages && s->end_time > 0 && s->average_start >= s->end_time, "IFAVG",
         "would average nothing, as AVGSTART is not before FINTIME; lower AVGSTART"},
        {!has_fluid(session), s->flow ? "IFFLOW" : "IFADVC",
         "needs a fluid, but every element is solid; put the fluid in a group of 0 or below and "
         "within NELV, or set it to F"},
    };
    return session_refuse_conflicts(session, COUNT_OF(conflicts), conflicts, error);
}
