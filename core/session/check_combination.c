/* Settings that are each in range, but cannot work together. */
#include "base/memory.h"
#include "session/record.h"

static bool has_fluid(const Session *session)
{
    for (int element = 0; element < session->mesh->element_count; element++)
        if (!session_is_solid(session, element))
            return true;
    return false;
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

bool session_check_combination(const Session *session, Error *error)
{
    const Settings *s = &session->settings;
    const int dim = session->mesh->dim, forced = s->flow ? abs(s->forced_flow_axis) : 0;
    const struct {
        bool holds;
        const char *key, *complaint;
    } conflicts[] = {
        {s->axisymmetric && dim == 3, "IFAXIS",
         "asks for an axisymmetric problem, but the mesh is 3-D; set it to F"},
        {s->swirl && !(s->axisymmetric && s->flow), "IFSWIRL",
         "asks for swirl, which needs axisymmetric flow; set IFAXIS and IFFLOW to T, or it to F"},
        {s->swirl_as_temperature && !(s->axisymmetric && s->flow && s->heat), "IFAZIV",
         "keeps the swirl of an axisymmetric flow in the temperature field; set IFAXIS, IFFLOW and "
         "IFHEAT to T, or it to F"},
        {s->swirl_as_temperature && s->swirl, "IFAZIV",
         "and IFSWIRL are two ways to ask for swirl; set one to F"},
        {s->swirl_as_temperature && (s->buoyancy != 0 || session_has_solids(session)), "IFAZIV",
         "leaves no temperature for buoyancy or solids; use IFSWIRL in its place"},
        {s->swirl && s->scalar_count == MAX_SCALARS, "NPSCAL",
         "leaves no place for the swirl, which counts as a scalar; use one less"},
        {forced > dim, "FLOWAXIS",
         "names no axis of the mesh; use 1 for x, 2 for y or, in 3-D, 3 for z"},
        {forced > 1 && s->axisymmetric, "FLOWAXIS",
         "forces a radial flow, which would not conserve mass; use 1 or -1"},
        {s->turbulence_model && !(s->flow && has_walls(session)), "IFMODEL",
         "takes its mixing length from the walls of a flow, and there are none; set it to F"},
        {s->moving_mesh && !s->transient, "IFTRAN",
         "is F, but a mesh that moves has to be followed in time; set it to T"},
        {s->moving_mesh && s->characteristics, "IFCHAR",
         "follows the fluid over a fixed mesh, and this one moves; set it to F"},
        {s->moving_mesh && s->turbulence_model, "IFMODEL",
         "measures its mixing length once, and this mesh moves; set it to F"},
        {s->moving_mesh && forced, "FLOWAXIS",
         "needs a fixed mesh, and this one moves; set it to 0 and drive the flow with FFX"},
        {s->averages && !s->transient, "IFAVG",
         "averages over time, and the session is steady; set it to F"},
        {s->averages && s->end_time > 0 && s->average_start >= s->end_time, "IFAVG",
         "would average nothing, as AVGSTART is not before FINTIME; lower AVGSTART"},
        {!has_fluid(session), s->flow ? "IFFLOW" : "IFADVC",
         "needs a fluid, but every element is solid; put the fluid in a group of 0 or below and "
         "within NELV, or set it to F"},
    };
    for (int k = 0; k < COUNT_OF(conflicts); k++)
        if (conflicts[k].holds) {
            const long line = session_key_line(session, conflicts[k].key);
            return error_input(error, session_origin(session, line), line, "%s %s",
                               conflicts[k].key, conflicts[k].complaint);
        }
    return true;
}
