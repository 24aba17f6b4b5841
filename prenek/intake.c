#include "prenek/intake.h"

#include <string.h>

#include "mesh/curve.h"
#include "mesh/shape.h"
#include "sem/basis/rule.h"
#include "session/conditions.h"

int usable_norder(const Session *session)
{
    const int norder = session->settings.norder;
    return norder < MIN_NORDER ? MIN_NORDER : norder > MAX_NORDER ? MAX_NORDER : norder;
}

bool history_point_is_at_node(const HistoryPoint *point, int element_count, int dim, int n)
{
    bool valid =
        point->kind != HISTORY_INTEGRAL && point->element >= 0 && point->element < element_count;
    for (int d = 0; d < dim; d++)
        valid = valid && point->node[d] >= 0 && point->node[d] < n;
    return valid;
}

Vector *intake_history_places(const Session *session)
{
    const Mesh *mesh = session->mesh;
    const Rule rule = rule_gll(usable_norder(session));
    const int nodes = integer_power(rule.n, mesh->dim);
    Vector *places = NEW_ARRAY(Vector, session->history_count);
    double *x = NEW_ARRAY(double, 3 * nodes);
    Error unsound;
    Shapes *shapes = session->history_count > 0 ? shapes_create(mesh, &unsound) : NULL;
    for (int k = 0; k < session->history_count; k++) {
        const HistoryPoint *point = &session->history[k];
        places[k].x[0] = NAN;
        if (!shapes || !history_point_is_at_node(point, mesh->element_count, mesh->dim, rule.n))
            continue;
        shapes_evaluate(shapes, point->element, rule.n, rule.points, x);
        places[k] = node_position(mesh->dim, nodes, x,
                                  node_at(rule.n, 0, point->node[0], point->node[1],
                                          mesh->dim == 3 ? point->node[2] : 0));
    }
    shapes_destroy(shapes);
    free(x);
    return places;
}

static void take_elements(Cells *cells, const Session *session)
{
    const Mesh *mesh = session->mesh;
    const int first = cells->count;
    for (int k = 0; k < mesh->element_count; k++) {
        Cell cell = {.element = mesh->elements[k],
                     .dim = mesh->dim,
                     .solid = k >= session->fluid_element_count ||
                              (mesh->elements[k].group > 0 && !session->settings.solid_by_number)};
        cell.element.line = 0;
        if (session->record->tag_count == mesh->element_count)
            memcpy(cell.tag, session->record->tags[k], sizeof cell.tag);
        cells_add(cells, &cell);
    }
    for (int k = 0; k < mesh->curve_count; k++) {
        Curve curve = mesh->curves[k];
        Cell *cell = cells_edit(cells, first + curve.element);
        curve.element = 0;
        curve.line = 0;
        (curve_is_face(&curve) ? cell->face : cell->edge)[curve.side] =
            cells_keep(cells, &curve, sizeof curve);
    }
}

static bool same_motion(const Affine *a, const Affine *b)
{
    double apart = vector_distance(a->shift, b->shift) / (1e-300 + vector_length(a->shift));
    for (int i = 0; i < 3; i++)
        apart += vector_distance(a->row[i], b->row[i]);
    return apart < 1e-12;
}

/* Faces that do not fit get the shift between their centres, and then show as unpaired. */
static const Affine *take_period(Cells *cells, FaceRef face, FaceRef partner, const Affine **last)
{
    Affine period;
    period_between(cells, face, partner, &period);
    if (!*last || !same_motion(&period, *last))
        *last = cells_keep(cells, &period, sizeof period);
    return *last;
}

static void take_conditions(Cells *cells, const Links *links, const Session *session, int field,
                            int first)
{
    const Field *owner = &session->fields[field];
    const Condition **kept = NEW_ARRAY(const Condition *, owner->condition_count);
    const char **names = NEW_ARRAY(const char *, owner->condition_count);
    const Affine *last[MAX_FACES] = {0};
    for (int k = 0; k < owner->condition_count; k++) {
        kept[k] = cells_keep_condition(cells, &owner->conditions[k]);
        names[k] = cells_keep_text(cells, owner->conditions[k].name);
    }
    const int sides = 2 * session->mesh->dim;
    for (int k = 0; k < owner->element_count * sides; k++) {
        const FieldFace *row = &owner->faces[k];
        const FaceRef face = {first + k / sides, k % sides};
        const BoundaryKind kind = kept[row->condition]->kind;
        if (kind == BOUNDARY_INTERIOR && !names[row->condition])
            continue;
        const Link *link = links_at(links, face);
        Patch patch = cell_patch(&cells->items[face.element], face.face);
        patch.name = patch.name ? patch.name : names[row->condition];
        if (kind == BOUNDARY_PERIODIC && !patch.period && row->partner.element >= 0)
            patch.period =
                take_period(cells, face, (FaceRef){first + row->partner.element, row->partner.face},
                            &last[face.face]);
        if (kind != BOUNDARY_INTERIOR && kind != BOUNDARY_PERIODIC) {
            const int beyond = link->across.element - first;
            const Cell *items = cells->items;
            patch.condition[field] = kept[row->condition];
            if (link->shared && beyond >= 0 && beyond < owner->element_count &&
                (field != FIELD_VELOCITY ||
                 items[face.element].solid == items[first + beyond].solid))
                patch.internal |= (uint64_t)1 << field;
        }
        cells_label(cells, face, &patch);
    }
    free((void *)kept);
    free((void *)names);
}

static void take_objects(Cells *cells, const Session *session, int first)
{
    for (int k = 0; k < session->surface_count; k++)
        for (int i = 0; i < session->surfaces[k].face_count; i++) {
            FaceRef face = session->surfaces[k].faces[i];
            face.element += first;
            Patch patch = cell_patch(&cells->items[face.element], face.face);
            patch.objects |= (uint64_t)1 << k;
            cells_label(cells, face, &patch);
        }
}

bool intake_mesh(Cells *cells, Links *links, Session *session, bool with_objects, Error *error)
{
    if (with_objects && session->surface_count > MAX_OBJECTS)
        return error_input(error, session->path, 0,
                           "it has %d objects, and pre holds %d; remove some, or name boundaries",
                           session->surface_count, MAX_OBJECTS);
    const int first = cells->count, dim = session->mesh->dim;
    take_elements(cells, session);
    links_update(links);
    for (int field = 0; field < MAX_FIELDS; field++) {
        take_conditions(cells, links, session, field, first);
        session_clear_conditions(session, field);
    }
    if (with_objects)
        take_objects(cells, session, first);
    for (int k = 0; k < session->surface_count; k++)
        session->surfaces[k].face_count = 0;
    mesh_destroy(session->mesh);
    session->mesh = mesh_create(dim, 0);
    session->fluid_element_count = session->record->tag_count = 0;
    return true;
}
