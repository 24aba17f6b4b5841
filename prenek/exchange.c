#include "prenek/exchange.h"

#include <string.h>

#include "base/backup.h"
#include "base/path.h"
#include "mesh/curve.h"
#include "prenek/boundary.h"
#include "prenek/intake.h"
#include "prenek/nearest.h"
#include "sem/basis/rule.h"
#include "session/conditions.h"
#include "session/override.h"
#include "session/write/write.h"

typedef struct {
    const Draft *draft;
    Session *session;
    int *number; /* [cell]: its element */
} Export;

static void give_elements(const Export *export)
{
    const Cells *cells = export->draft->cells;
    Session *session = export->session;
    int next = 0;
    for (int solid = 0; solid < 2; solid++) {
        session->fluid_element_count = next;
        for (int k = 0; k < cells->count; k++)
            if (boundary_is_solid(export->draft, k) == solid)
                export->number[k] = next++;
    }
    mesh_destroy(session->mesh);
    Mesh *mesh = session->mesh = mesh_create(draft_dim(export->draft), cells->count);
    free(session->record->tags);
    session->record->tags = memory_zeroed((size_t)cells->count, ELEMENT_TAG_SIZE);
    session->record->tag_count = cells->count;
    for (int k = 0; k < cells->count; k++) {
        const Cell *cell = &cells->items[k];
        mesh->elements[export->number[k]] = cell->element;
        memcpy(session->record->tags[export->number[k]], cell->tag, sizeof cell->tag);
        for (int side = 0; side < MAX_EDGES + MAX_FACES; side++) {
            const Curve *curve = side < MAX_EDGES ? cell->edge[mesh_edge_from_number(side + 1)]
                                                  : cell->face[side - MAX_EDGES];
            if (!curve)
                continue;
            mesh_add_curve(mesh, *curve);
            mesh->curves[mesh->curve_count - 1].element = export->number[k];
        }
    }
}

/* A field that is switched off keeps its conditions. With none on, the first holds the names. */
static bool has_rows(const Draft *draft, int field)
{
    const Settings *settings = &draft->session->settings;
    if (session_solves(draft->session, field) ||
        (field == FIELD_VELOCITY && !settings->heat && settings->scalar_count == 0))
        return true;
    for (int k = 0; k < draft->links->outer.count; k++) {
        const FaceRef face = links_numbered_face(draft->links->outer.items[k].number);
        const Patch *patch = draft->cells->items[face.element].patch[face.face];
        if (patch && patch->condition[field])
            return true;
    }
    return false;
}

static void give_conditions(const Export *export, int field)
{
    const Draft *draft = export->draft;
    Session *session = export->session;
    int covered = 0;
    for (int k = 0; k < draft->cells->count; k++)
        covered += boundary_field_covers(draft, field, k);
    session_open_field(session, field, covered);
    for (int k = 0; k < draft->cells->count; k++)
        for (int side = 0; side < 2 * session->mesh->dim && export->number[k] < covered; side++) {
            const FaceRef face = {k, side}, across = links_at(draft->links, face)->across;
            const Condition *given = boundary_condition(draft, field, face);
            Condition condition = given ? *given : (Condition){0};
            condition.name = (char *)boundary_name(draft, face);
            FieldFace *row =
                &session->fields[field]
                     .faces[session_face_index(session, (FaceRef){export->number[k], side})];
            if (condition.kind != BOUNDARY_INTERIOR || condition.name)
                row->condition = session_share_condition(session, field, &condition);
            if (across.element >= 0 && condition_info(&condition)->paired)
                row->partner = (FaceRef){export->number[across.element], across.face};
        }
}

static void give_objects(const Export *export)
{
    const Cells *cells = export->draft->cells;
    for (int object = 0; object < export->session->surface_count; object++) {
        FaceList faces = {0};
        for (int k = 0; k < cells->count; k++)
            for (int side = 0; side < MAX_FACES; side++)
                if (cells->items[k].patch[side] &&
                    cells->items[k].patch[side]->objects >> object & 1)
                    face_list_add(&faces, (FaceRef){export->number[k], side});
        Surface *surface = &export->session->surfaces[object];
        free(surface->faces);
        surface->faces = faces.items;
        surface->face_count = faces.count;
    }
}

static double distance_to_node(const Cell *cell, const Rule *rule, const int node[3], Vector place)
{
    Vector at = {{0}};
    for (int d = 0; d < 3; d++)
        at.x[d] = d < cell->dim ? (1 + rule->points[node[d]]) / 2 : 0;
    return vector_distance(cell_point(cell, at), place);
}

/* A point that is still on its node stays there, though other elements may share that node. */
static void give_history_point(const Export *export, const Rule *rule, Vector place,
                               HistoryPoint *point)
{
    const Cells *cells = export->draft->cells;
    const int dim = draft_dim(export->draft);
    const double kept =
        history_point_is_at_node(point, cells->count, dim, rule->n)
            ? distance_to_node(&cells->items[point->element], rule, point->node, place)
            : INFINITY;
    HistoryPoint best = *point;
    Nearest search = nearest_begin(cells, place);
    while (nearest_next(&search)) {
        const Cell *cell = &cells->items[search.cell];
        const double tolerance = 1e-9 * cell_size(cell);
        for (int i = 0; i < integer_power(rule->n, dim); i++) {
            const int node[3] = {i % rule->n, i / rule->n % rule->n, i / rule->n / rule->n};
            const double distance = distance_to_node(cell, rule, node, place);
            if (distance >= search.minimum - tolerance)
                continue;
            nearest_offer(&search, distance);
            best = *point;
            if (distance >= kept - tolerance)
                continue;
            best.element = search.cell;
            memcpy(best.node, node, sizeof node);
        }
    }
    *point = best;
    point->element = export->number[best.element];
}

static bool has_turned_period(const Links *links)
{
    for (int k = 0; k < links->outer.count; k++) {
        const Affine *period =
            links_period(links, links_numbered_face(links->outer.items[k].number));
        if (period && affine_turning(period) > 1e-9)
            return true;
    }
    return false;
}

Session *exchange_session(Draft *draft)
{
    links_update(draft->links);
    const Export export = {draft, draft_copy_settings(draft), NEW_ARRAY(int, draft->cells->count)};
    Session *session = export.session;
    Error none;
    if (has_turned_period(draft->links))
        session_set(session, "IFCYCLIC=T", &none);
    give_elements(&export);
    for (int field = 0; field < MAX_FIELDS && draft->cells->count > 0; field++)
        if (has_rows(draft, field))
            give_conditions(&export, field);
    session_tidy_conditions(session);
    give_objects(&export);
    const Rule rule = rule_gll(usable_norder(session));
    for (int k = 0; k < session->history_count && draft->cells->count > 0; k++)
        if (!isnan(draft->places[k].x[0]))
            give_history_point(&export, &rule, draft->places[k], &session->history[k]);
    free(export.number);
    return session;
}

bool exchange_save(Draft *draft, Error *error)
{
    Session *session = exchange_session(draft);
    const bool saved =
        backup_keep(session->path, error) && session_write(session, session->path, error);
    if (saved)
        draft->saved_version = draft->now.version;
    session_destroy(session);
    return saved;
}
