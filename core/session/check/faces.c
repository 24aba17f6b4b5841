#include "session/check/faces.h"

#include <math.h>

#include "base/memory.h"
#include "mesh/place.h"
#include "session/conditions.h"
#include "session/field_table.h"
#include "session/model_description.h"

enum { FACES_LISTED = 5 };

/* Coordinates are often written with six or seven digits. */
static const double AXIS_TOLERANCE = 1e-6;

typedef struct {
    const Session *session;
    int field;
    FaceRef face;
    const Condition *condition;
    bool has_neighbour;
} Face;

static double radial_tolerance(const Element *element)
{
    double largest = 0;
    for (int corner = 0; corner < 4; corner++)
        largest = fmax(largest, fabs(element->corner[corner][1]));
    return AXIS_TOLERANCE * largest;
}

static bool lies_on_axis(const Face *face)
{
    const Element *element = &face->session->mesh->elements[face->face.element];
    const int direction = face->face.face / 2, end = face->face.face % 2;
    bool on_axis = face->session->settings.axisymmetric;
    for (int corner = 0; corner < 4 && on_axis; corner++)
        if ((corner >> direction & 1) == end)
            on_axis = fabs(element->corner[corner][1]) <= radial_tolerance(element);
    return on_axis;
}

static bool is_unassigned(const Face *face)
{
    return !face->has_neighbour && face->condition->kind == BOUNDARY_INTERIOR;
}

static bool is_inside(const Face *face)
{
    const BoundaryKind kind = face->condition->kind;
    return face->has_neighbour && !boundary_info(kind)->paired && kind != BOUNDARY_MELTING_LIQUID &&
           kind != BOUNDARY_MELTING_SOLID;
}

static bool is_false_axis(const Face *face)
{
    return face->condition->kind == BOUNDARY_AXIS && !lies_on_axis(face);
}

static bool is_unmarked_axis(const Face *face)
{
    const Condition *condition = face->condition;
    const BoundaryKind kind = condition->kind;
    const bool no_flux =
        kind == BOUNDARY_INSULATED || kind == BOUNDARY_SYMMETRY || kind == BOUNDARY_OUTFLOW ||
        (kind == BOUNDARY_FLUX && !condition->computed && condition->values->number == 0);
    return kind != BOUNDARY_AXIS && !(face->field != FIELD_VELOCITY && no_flux) &&
           lies_on_axis(face);
}

typedef struct {
    bool (*afflicts)(const Face *face);
    const char *complaint; /* follows "the velocity" or "the temperature" */
    const char *remedy;
} Fault;

static const Fault faults[] = {
    {is_unassigned, "has no boundary condition where there is no neighbouring element",
     "give a condition there, or mend the corners if elements should meet"},
    {is_inside, "has a boundary condition between two elements, where the solution is continuous",
     "mark these faces E, or part the elements by a gap"},
    {is_false_axis, "has the AXIS condition off the axis of an axisymmetric problem",
     "it needs IFAXIS and y = 0; use SYM for a plane of symmetry"},
    {is_unmarked_axis, "has another condition than AXIS on the axis y = 0",
     "give these faces the letter A"},
};

static bool check_fault(const Session *session, const Topology *topology, int field,
                        const Fault *fault, Error *error)
{
    long count = 0;
    for (int element = 0; element < session->mesh->element_count; element++)
        for (int number = 1; number <= 2 * session->mesh->dim; number++) {
            const int side = mesh_face_from_number(number);
            const int other = topology->elements[element].neighbour[side].element;
            const Face face = {session,
                               field,
                               {element, side},
                               session_condition(session, field, element, side),
                               other >= 0 && session_covers(session, field, other)};
            if (!session_covers(session, field, element) || !fault->afflicts(&face) ||
                ++count > FACES_LISTED)
                continue;
            char name[FIELD_NAME_SIZE];
            if (count == 1)
                error_input(error, session_mesh_path(session),
                            session_field_face(session, field, face.face)->line,
                            "the %s %s: ", field_name(field, name), fault->complaint);
            error_append(error, "%s%s", count > 1 ? ", " : "",
                         place_of_face(session->mesh, face.face).text);
        }
    if (count > FACES_LISTED)
        error_append(error, " and %ld more, %ld faces in all", count - FACES_LISTED, count);
    return count == 0 || error_append(error, "; %s", fault->remedy);
}

static bool check_radii(const Session *session, Error *error)
{
    for (int k = 0; k < session->mesh->element_count; k++) {
        const Element *element = &session->mesh->elements[k];
        for (int corner = 0; corner < 4; corner++)
            if (element->corner[corner][1] < -radial_tolerance(element))
                return error_input(error, session_mesh_path(session), element->line,
                                   "element %d has a corner at (%g, %g), but y is the radius of an "
                                   "axisymmetric problem; keep the mesh at y >= 0",
                                   k + 1, element->corner[corner][0], element->corner[corner][1]);
    }
    return true;
}

static bool check_periods(const Session *session, const Topology *topology, Error *error)
{
    const Settings *settings = &session->settings;
    return !(settings->axisymmetric && topology->rotation.present) ||
           error_input(error, session_mesh_path(session), session->mesh->periodic->line,
                       "periodic faces are turned relative to each other, but an axisymmetric "
                       "problem can repeat only along x; correct the partners' numbers");
}

bool session_check_faces(const Session *session, const Topology *topology, Error *error)
{
    if ((session->settings.axisymmetric && !check_radii(session, error)) ||
        !check_periods(session, topology, error))
        return false;
    for (int field = 0; field < MAX_FIELDS; field++) {
        if (!session_solves(session, field))
            continue;
        char name[FIELD_NAME_SIZE];
        int missing = session->fields[field].element_count;
        while (missing < session->mesh->element_count && !session_covers(session, field, missing))
            missing++;
        if (missing < session->mesh->element_count && session->record->absent_blocks >> field & 1)
            return error_input(error, session_mesh_path(session), 0,
                               "is cut off before the boundary conditions of the %s, or was made "
                               "for fewer fields; copy or generate the file again, or turn the "
                               "field off",
                               field_name(field, name));
        if (missing < session->mesh->element_count)
            return error_input(error, session_mesh_path(session), 0,
                               "the %s is solved, but has no boundary conditions from element %d "
                               "on; add a row for each face, or turn the field off",
                               field_name(field, name), missing + 1);
        for (int k = 0; k < COUNT_OF(faults); k++)
            if (!check_fault(session, topology, field, &faults[k], error))
                return false;
    }
    EACH_DESCRIPTION (model, session->models)
        if (model->check_faces && !model->check_faces(session, topology, error))
            return false;
    return true;
}
