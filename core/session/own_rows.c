#include "session/own_rows.h"

#include "session/conditions.h"
#include "session/record.h"

/* The first field of the file that has a condition on the element, or FIELD_NONE. */
static int pattern_for(const Session *session, int element)
{
    for (int field = 0; field < MAX_FIELDS; field++)
        if (session_solves(session, field) && element < session->fields[field].element_count &&
            session_covers(session, field, element))
            return field;
    return FIELD_NONE;
}

static void make_face(Session *session, const Topology *topology, const FieldInfo *info,
                      FaceRef face)
{
    const int pattern = pattern_for(session, face.element);
    if (pattern == FIELD_NONE) /* session_check_faces() will refuse that */
        return;
    const int beyond = topology->elements[face.element].neighbour[face.face].element;
    const Condition *given = session_condition(session, pattern, face.element, face.face);
    Condition made = {.kind = given->kind == BOUNDARY_PERIODIC ? given->kind : BOUNDARY_INTERIOR};
    if (given->kind == BOUNDARY_AXIS)
        made.kind = BOUNDARY_AXIS;
    else if (beyond < 0 || !session_covers(session, info->rows, beyond))
        made = info->condition(session, face);
    made.name = given->name;
    session->fields[info->rows].faces[session_face_index(session, face)] =
        *session_field_face(session, pattern, face);
    session_replace_condition(session, info->rows, face, &made);
}

bool session_make_rows(Session *session, Error *error)
{
    const Mesh *mesh = session->mesh;
    Topology *topology = NULL;
    EACH_FIELD (info, session->field_table) {
        if (!field_has_own_rows(info))
            continue;
        if (!topology && !(topology = topology_create(mesh, error)))
            return false;
        session_open_field(session, info->rows, mesh->element_count);
        for (int element = 0; element < mesh->element_count; element++)
            for (int side = 0; side < 2 * mesh->dim; side++)
                if (session_covers(session, info->rows, element))
                    make_face(session, topology, info, (FaceRef){element, side});
    }
    topology_destroy(topology);
    return true;
}
