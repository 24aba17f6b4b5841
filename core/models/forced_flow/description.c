#include "models/forced_flow/description.h"

#include <math.h>

#include "base/memory.h"
#include "mesh/vector.h"
#include "session/check/combination.h"
#include "session/notes.h"
#include "session/values.h"

static bool wanted(const Session *session)
{
    return session->settings.flow && session->settings.forced_flow_axis != 0;
}

static bool check(Session *session, Error *error)
{
    const Settings *s = &session->settings;
    const int dim = session->mesh->dim, forced = s->flow ? abs(s->forced_flow_axis) : 0;
    const Conflict conflicts[] = {
        {forced > dim, "FLOWAXIS",
         "names no axis of the mesh; use 1 for x, 2 for y or, in 3-D, 3 for z"},
        {forced > 1 && s->axisymmetric, "FLOWAXIS",
         "forces a radial flow, which would not conserve mass; use 1 or -1"},
        {s->moving_mesh && forced, "FLOWAXIS",
         "needs a fixed mesh, and this one moves; set it to 0 and drive the flow with FFX"},
    };
    return session_refuse_conflicts(session, COUNT_OF(conflicts), conflicts, error);
}

static bool is_periodic_along(const Session *session, const Topology *topology, int axis)
{
    const RotationAxis *line = &topology->rotation;
    if (line->present && fabs(line->axis[axis]) < 1 - 1e-6)
        return false;
    for (int k = 0; k < session->mesh->periodic_count; k++) {
        const FaceRef *sides = session->mesh->periodic[k].side;
        Vector from, to;
        mesh_face_centre(session->mesh, sides[0], from.x);
        mesh_face_centre(session->mesh, sides[1], to.x);
        if (!session_is_solid(session, sides->element) &&
            fabs(to.x[axis] - from.x[axis]) > 1e-3 * vector_distance(from, to))
            return true;
    }
    return false;
}

static bool check_faces(const Session *session, const Topology *topology, Error *error)
{
    const Settings *settings = &session->settings;
    const int axis = abs(settings->forced_flow_axis) - 1;
    const long line = session_key_line(session, "FLOWAXIS");
    if (settings->flow && axis >= 0 && !is_periodic_along(session, topology, axis))
        return error_input(
            error, session_origin(session, line), line,
            "FLOWAXIS forces a flow along %c, but the fluid is not periodic that way; make "
            "its ends periodic, or set FLOWAXIS=0 and give an inflow",
            'x' + axis);
    return true;
}

static void word(const Session *session, Wording *wording)
{
    const int axis = session->settings.forced_flow_axis;
    string_list_add(&wording->forcing,
                    string_format("a %s of %g along %c", axis < 0 ? "mean velocity" : "flow rate",
                                  session->settings.flow_rate, 'x' + abs(axis) - 1));
}

const ModelDescription forced_flow_description = {
    .name = "a forced flow rate",
    .wanted = wanted,
    .check = check,
    .check_faces = check_faces,
    .word = word,
};
