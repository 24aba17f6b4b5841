#include "postnek/data/sides.h"

#include "base/memory.h"
#include "base/text.h"

static bool is_at_rest(const Snapshot *snapshot, FaceRef face)
{
    const int n = snapshot->rule.n;
    for (int c = 0; snapshot->stored[STORED_VELOCITY] && c < snapshot->dim; c++) {
        const double *u = snapshot_values(snapshot, STORED_VELOCITY, c, face.element);
        for (int p = 0; p < snapshot->nodes / n; p++)
            if (u[face_node(n, face.face, p)] != 0)
                return false;
    }
    return true;
}

static const Condition *condition_of(const Dataset *dataset, int field, FaceRef face)
{
    const Session *session = dataset->session;
    const bool given = dataset_fits(dataset) &&
                       session_condition_index(session, field, face.element, face.face) >= 0;
    return given ? session_condition(session, field, face.element, face.face) : NULL;
}

/* The fluid has a wall where it meets a solid. Where no condition on the flow says otherwise, any
 * other boundary at rest is a wall too, except a solid's outside. */
static SideKind classify(const Dataset *dataset, FaceRef face)
{
    const int beyond = dataset->topology->elements[face.element].neighbour[face.face].element;
    const bool outer = beyond < 0, solid = dataset_is_solid(dataset, face.element);
    if (!solid && dataset_is_solid(dataset, beyond))
        return SIDE_WALL;
    const bool flows = !solid && (!dataset->has_parameters || dataset->session->settings.flow);
    const Condition *fluid = flows ? condition_of(dataset, FIELD_VELOCITY, face) : NULL;
    const Condition *condition = fluid ? fluid : condition_of(dataset, FIELD_TEMPERATURE, face);
    switch (condition ? condition->kind : BOUNDARY_OTHER) {
    case BOUNDARY_WALL:
    case BOUNDARY_MOVING_WALL:
    case BOUNDARY_MELTING_WALL:
    case BOUNDARY_TURBULENT_WALL:
        return SIDE_WALL;
    case BOUNDARY_PERIODIC:
        return outer ? SIDE_PERIODIC : SIDE_INSIDE;
    case BOUNDARY_AXIS:
    case BOUNDARY_SYMMETRY:
    case BOUNDARY_OUTFLOW:
        return outer ? SIDE_OPEN : SIDE_INSIDE;
    default:
        if (!outer || solid)
            return outer ? SIDE_OPEN : SIDE_INSIDE;
        return (!fluid || fluid->kind == BOUNDARY_INTERIOR || fluid->kind == BOUNDARY_OTHER) &&
                       is_at_rest(dataset->snapshot, face)
                   ? SIDE_WALL
                   : SIDE_OPEN;
    }
}

bool dataset_find_sides(Dataset *dataset, Error *error)
{
    if (dataset->topology)
        return true;
    Mesh *corners = snapshot_corner_mesh(dataset->snapshot);
    const int faces = 2 * corners->dim, count = faces * corners->element_count;
    dataset->topology = topology_create(corners, error);
    mesh_destroy(corners);
    if (!dataset->topology)
        return false;
    dataset->sides = NEW_ARRAY(SideKind, count);
    for (int k = 0; k < count; k++)
        dataset->sides[k] = classify(dataset, (FaceRef){k / faces, k % faces});
    return true;
}

SideKind dataset_side(const Dataset *dataset, FaceRef face)
{
    return dataset->sides[2 * dataset->snapshot->dim * face.element + face.face];
}

static bool is_in_object(const Session *session, FaceRef face, const char *name)
{
    for (const Surface *object = session->surfaces;
         object < session->surfaces + session->surface_count; object++)
        for (int k = 0; object->name && text_equal(object->name, name) && k < object->face_count;
             k++)
            if (object->faces[k].element == face.element && object->faces[k].face == face.face)
                return true;
    return false;
}

static bool has_name(const Session *session, const char *name)
{
    bool found = false;
    for (int field = FIELD_VELOCITY; field <= FIELD_TEMPERATURE; field++)
        for (int k = 0; !found && k < session->fields[field].condition_count; k++) {
            const char *own = session->fields[field].conditions[k].name;
            found = own && text_equal(own, name);
        }
    for (int k = 0; !found && k < session->surface_count; k++)
        found = session->surfaces[k].name && text_equal(session->surfaces[k].name, name);
    return found;
}

/* A name that the run did not have may have been given since, to look at its results. */
bool dataset_side_is(const Dataset *dataset, FaceRef face, SideKind minimum, const char *name)
{
    if (!*name)
        return dataset_side(dataset, face) >= minimum;
    const bool later = dataset_is_recorded(dataset) && !has_name(dataset->session, name);
    const Session *session = later ? dataset->present : dataset->session;
    if (session->mesh->dim != dataset->snapshot->dim ||
        session->mesh->element_count != dataset->snapshot->element_count)
        return false;
    for (int field = FIELD_VELOCITY; field <= FIELD_TEMPERATURE; field++) {
        const Condition *condition = session_condition(session, field, face.element, face.face);
        if (condition->name && text_equal(condition->name, name))
            return true;
    }
    return is_in_object(session, face, name);
}

FaceRef *dataset_list_sides(const Dataset *dataset, SideKind minimum, const char *name, int *count)
{
    const int faces = 2 * dataset->snapshot->dim;
    FaceRef *list = NULL;
    *count = 0;
    for (int k = 0; k < faces * dataset->snapshot->element_count; k++)
        if (dataset_side_is(dataset, (FaceRef){k / faces, k % faces}, minimum, name)) {
            list = memory_grow(list, (size_t)*count, sizeof *list);
            list[(*count)++] = (FaceRef){k / faces, k % faces};
        }
    return list;
}

bool dataset_fixes_pressure(const Dataset *dataset)
{
    const int faces = 2 * dataset->snapshot->dim;
    for (int k = 0; k < faces * dataset->snapshot->element_count; k++) {
        const Condition *condition =
            condition_of(dataset, FIELD_VELOCITY, (FaceRef){k / faces, k % faces});
        const BoundaryKind kind = condition ? condition->kind : BOUNDARY_OTHER;
        if (kind == BOUNDARY_OUTFLOW || kind == BOUNDARY_OUTFLOW_NORMAL ||
            kind == BOUNDARY_TRACTION || kind == BOUNDARY_TRACTION_LOCAL ||
            kind == BOUNDARY_FREE_SURFACE)
            return true;
    }
    return false;
}
