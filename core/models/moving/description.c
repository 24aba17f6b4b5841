#include "models/moving/description.h"

#include "base/memory.h"
#include "mesh/place.h"
#include "session/check/combination.h"
#include "session/conditions.h"
#include "session/notes.h"

static bool wanted(const Session *session)
{
    return session->settings.moving_mesh;
}

/* A boundary that moves makes the mesh a moving one. */
static void notice(Session *session)
{
    for (int field = FIELD_VELOCITY; field <= FIELD_TEMPERATURE; field++) {
        const Field *rows = &session->fields[field];
        for (int k = 0; session_solves(session, field) && k < rows->condition_count; k++) {
            const BoundaryKind kind = rows->conditions[k].kind;
            if ((boundary_follows_fluid(kind) || boundary_is_front(kind)) &&
                !session->settings.moving_mesh) {
                session->settings.moving_mesh = true;
                session_note(session, "The mesh moves, since there is a %s.",
                             boundary_info(kind)->name);
            }
        }
    }
}

static bool check(Session *session, Error *error)
{
    const Settings *s = &session->settings;
    const Conflict conflicts[] = {
        {s->moving_mesh && !s->transient, "IFTRAN",
         "is F, but a mesh that moves has to be followed in time; set it to T"},
        {s->moving_mesh && s->characteristics, "IFCHAR",
         "follows the fluid over a fixed mesh, and this one moves; set it to F"},
    };
    return session_refuse_conflicts(session, COUNT_OF(conflicts), conflicts, error);
}

static const char *objection(const Session *session, const Trait *trait)
{
    (void)trait;
    return wanted(session) ? "needs a fixed mesh, and this one moves; remove it" : NULL;
}

static const char *fault_of_front(const Session *session, int field, FaceRef face,
                                  const Condition *own, const Condition *other)
{
    if (field != FIELD_TEMPERATURE || session->settings.swirl_as_temperature)
        return "is a melting front, which only the temperature can have; give this field another "
               "condition";
    if (other && (!boundary_is_front(other->kind) || other->kind == own->kind))
        return "is a melting front, which needs MLI on the liquid's side and MCI on the solid's; "
               "mend the two rows";
    if (!own->computed && own->values[1].number <= 0)
        return "is a melting front without a latent heat; make RHOL, its fifth number, positive";
    if (session->settings.flow && !session_is_solid(session, face.element) &&
        session_condition(session, FIELD_VELOCITY, face.element, face.face)->kind !=
            BOUNDARY_MELTING_WALL &&
        session_condition(session, FIELD_VELOCITY, face.element, face.face)->kind != BOUNDARY_WALL)
        return "is a melting front that the fluid can cross; put the solid in a group above 0, and "
               "give the fluid MF there";
    return NULL;
}

/* What is wrong with a face, or NULL. */
static const char *fault_of(const Session *session, const Topology *topology, int field,
                            FaceRef face)
{
    const FaceLink link = topology->elements[face.element].neighbour[face.face];
    const Condition *own = session_condition(session, field, face.element, face.face);
    const Condition *other = link.element >= 0 && session_covers(session, field, link.element)
                                 ? session_condition(session, field, link.element, link.face)
                                 : NULL;
    if (boundary_is_front(own->kind))
        return fault_of_front(session, field, face, own, other);
    if (own->kind == BOUNDARY_MELTING_WALL &&
        !(session->settings.heat &&
          boundary_is_front(
              session_condition(session, FIELD_TEMPERATURE, face.element, face.face)->kind)))
        return "is a melting front for the fluid, but not for the temperature; give the "
               "temperature MLI there, or the fluid W";
    if (own->kind != BOUNDARY_FLUID_LAYER && own->kind != BOUNDARY_FLUID_LAYER_BACK)
        return NULL;
    if (!other)
        return "is a fluid layer with no fluid beyond it; make it a free surface (MS)";
    const bool paired =
        own->kind == BOUNDARY_FLUID_LAYER
            ? other->kind == BOUNDARY_FLUID_LAYER_BACK || other->kind == BOUNDARY_INTERIOR
            : other->kind == BOUNDARY_FLUID_LAYER;
    return paired ? NULL
                  : "is a fluid layer, which needs MSI on one side and MPI on the other; mend the "
                    "two rows";
}

/* Refuses fluid layers and melting fronts whose two sides do not fit together. */
static bool check_faces(const Session *session, const Topology *topology, Error *error)
{
    for (int field = 0; field < MAX_FIELDS; field++) {
        for (int element = 0;
             session_solves(session, field) && element < session->mesh->element_count; element++) {
            for (int side = 0;
                 session_covers(session, field, element) && side < 2 * session->mesh->dim; side++) {
                const FaceRef face = {element, side};
                const char *fault = fault_of(session, topology, field, face);
                if (fault)
                    return error_input(error, session_mesh_path(session),
                                       session_field_face(session, field, face)->line, "%s %s",
                                       place_of_face(session->mesh, face).text, fault);
            }
        }
    }
    return true;
}

const ModelDescription moving_description = {
    .name = "the moving mesh",
    .wanted = wanted,
    .notice = notice,
    .check = check,
    .objection = objection,
    .check_faces = check_faces,
};
