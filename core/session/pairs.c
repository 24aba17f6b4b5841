#include "session/pairs.h"

#include "base/memory.h"
#include "mesh/place.h"
#include "session/conditions.h"
#include "session/field_table.h"
#include "session/record.h"

static bool is_periodic(const Session *session, int field, FaceRef face)
{
    return session_condition(session, field, face.element, face.face)->kind == BOUNDARY_PERIODIC;
}

static bool same_face(FaceRef a, FaceRef b)
{
    return a.element == b.element && a.face == b.face;
}

static bool is_paired_with(const Session *session, int field, FaceRef face, FaceRef partner)
{
    return is_periodic(session, field, face) &&
           same_face(session_field_face(session, field, face)->partner, partner);
}

/* `field` is the first of those in `linked`, a set of bits, in which the face is periodic. */
static bool link_face(Session *session, uint64_t linked, int field, FaceRef face, Error *error)
{
    const FieldFace *row = session_field_face(session, field, face);
    const FaceRef partner = row->partner;
    int other = 0;
    while (other < MAX_FIELDS &&
           (!(linked >> other & 1) || face.element >= session->fields[other].element_count ||
            !session_covers(session, other, face.element) ||
            is_paired_with(session, other, face, partner)))
        other++;
    const bool named = partner.element >= 0 && !same_face(face, partner);
    if (named && is_paired_with(session, field, partner, face) && other == MAX_FIELDS) {
        if (session_face_index(session, face) < session_face_index(session, partner))
            mesh_add_periodic(session->mesh, (PeriodicPair){{face, partner}, row->line});
        return true;
    }
    char name[FIELD_NAME_SIZE];
    error_input(error, session_mesh_path(session), row->line, "the periodic %s",
                place_of_face(session->mesh, face).text);
    if (!named)
        return error_append(error, " names no other face of the mesh; give the element and face "
                                   "of its partner as the row's first two numbers");
    error_append(error, " has %s as its partner for the %s",
                 place_of_face(session->mesh, partner).text, field_name(field, name));
    if (other < MAX_FIELDS)
        return error_append(error, ", but not for the %s; make the fields periodic alike",
                            field_name(other, name));
    return error_append(error, ", which does not name it in turn; make the two rows agree");
}

bool session_link_periodic(Session *session, Error *error)
{
    Mesh *mesh = session->mesh;
    free(mesh->periodic);
    mesh->periodic = NULL;
    mesh->periodic_count = 0;
    mesh->prefer_rotation = session->settings.rotational_periodicity;
    uint64_t present = 0, solved = 0;
    for (int field = 0; field < MAX_FIELDS; field++) {
        present |= (uint64_t)(session->fields[field].element_count > 0) << field;
        solved |= (uint64_t)session_solves(session, field) << field;
    }
    const uint64_t linked = present & solved ? present & solved : present & -present;
    for (int element = 0; element < mesh->element_count; element++)
        for (int side = 0; side < 2 * mesh->dim; side++) {
            const FaceRef face = {element, side};
            int field = 0;
            while (linked >> field && !(linked >> field & 1 && is_periodic(session, field, face) &&
                                        session_covers(session, field, element)))
                field++;
            if (linked >> field && !link_face(session, linked, field, face, error))
                return false;
        }
    return true;
}
