/* Giving boundary conditions to faces. */
#include <string.h>

#include "prenek/commands/arguments.h"
#include "session/field_table.h"

static void put_condition(Cells *cells, FaceRef face, int field, const Condition *condition,
                          bool internal)
{
    Patch patch = cell_patch(&cells->items[face.element], face.face);
    patch.condition[field] = condition;
    patch.internal = (patch.internal & ~((uint64_t)1 << field)) | (uint64_t)internal << field;
    cells_label(cells, face, &patch);
}

static bool make_periodic(Draft *draft, const FaceList *faces, Error *error)
{
    if (!periods_find(draft->cells, draft->links, faces, error))
        return false;
    const Links *links = links_update(draft->links);
    for (int k = 0; k < 2 * faces->count; k++) {
        const Link *link = links_at(links, faces->items[k / 2]);
        const FaceRef face = k % 2 ? link->across : faces->items[k / 2];
        if (link->shared || face.element < 0)
            continue;
        Patch patch = cell_patch(&draft->cells->items[face.element], face.face);
        memset((void *)patch.condition, 0, sizeof patch.condition);
        cells_label(draft->cells, face, &patch);
    }
    return true;
}

static const Condition *variant(Cells *cells, const Condition *condition, BoundaryKind kind)
{
    Condition other = *condition;
    other.kind = kind;
    return cells_keep_condition(cells, &other);
}

/* The side whose group is nearer to 0 is the front of a fluid layer, or the liquid of a melting
 * front. Between equal groups, the side chosen first is. */
static void put_internal(Draft *draft, const FaceList *faces, int field, const Condition *condition)
{
    Cells *cells = draft->cells;
    const bool layer = condition->kind == BOUNDARY_FLUID_LAYER;
    const Condition *back =
        variant(cells, condition, layer ? BOUNDARY_FLUID_LAYER_BACK : BOUNDARY_MELTING_SOLID);
    const Condition *wall = variant(cells, &(Condition){0}, BOUNDARY_MELTING_WALL);
    for (int k = faces->count - 1; k >= 0; k--) {
        const FaceRef one = faces->items[k], other = links_at(draft->links, one)->across;
        const bool swapped = abs(cells->items[one.element].element.group) >
                             abs(cells->items[other.element].element.group);
        put_condition(cells, swapped ? other : one, field, condition, true);
        put_condition(cells, swapped ? one : other, field, back, true);
        if (!layer && draft->session->settings.flow)
            put_condition(cells, swapped ? other : one, FIELD_VELOCITY, wall, false);
    }
}

static void put_outer(Draft *draft, const FaceList *faces, int field, const Condition *condition)
{
    periods_end(draft->cells, draft->links, faces);
    for (int k = 0; k < faces->count; k++)
        put_condition(draft->cells, faces->items[k], field, condition, false);
}

/* A kind that suits every field also goes to the other solved fields, where they have none. */
static void share_with_other_fields(Draft *draft, const FaceList *faces, int field,
                                    BoundaryKind kind)
{
    const Condition *plain = variant(draft->cells, &(Condition){0}, kind);
    for (int other = field + 1; other < draft_field_count(draft); other++)
        for (int k = 0; session_solves(draft->session, other) && k < faces->count; k++)
            if (!boundary_condition(draft, other, faces->items[k]))
                put_condition(draft->cells, faces->items[k], other, plain, false);
}

static bool clear_conditions(const Call *call, int field, Error *error)
{
    Draft *draft = draft_of(call);
    FaceList faces = {0};
    if (!select_faces(call, call->words[0], ANY_BOUNDARY, &faces, error) &&
        !select_faces(call, call->words[0], SHARED_FACES, &faces, error))
        return false;
    periods_end(draft->cells, draft->links, &faces);
    for (int k = 0; k < faces.count; k++)
        for (int each = 0; each < draft_field_count(draft); each++) {
            const Link *link = links_at(draft->links, faces.items[k]);
            if (field >= 0 && each != field)
                continue;
            put_condition(draft->cells, faces.items[k], each, NULL, false);
            if (link->shared)
                put_condition(draft->cells, link->across, each, NULL, false);
        }
    free(faces.items);
    return true;
}

int condition_usual_field(const Draft *draft, const BoundaryInfo *info)
{
    return info->fluid && (!info->thermal || draft->session->settings.flow) ? FIELD_VELOCITY
                                                                            : FIELD_TEMPERATURE;
}

bool set_condition(const Call *call, const BoundaryInfo *info, int field, const char *values,
                   Error *error)
{
    Draft *draft = draft_of(call);
    const BoundaryKind kind = condition_of_kind(info).kind;
    const bool given = field >= 0;
    const bool internal = kind == BOUNDARY_FLUID_LAYER || kind == BOUNDARY_MELTING_LIQUID;
    if (!given)
        field = condition_usual_field(draft, info);
    const Condition *condition = read_condition(call, info, field, values, error);
    const bool unset_only =
        text_equal(call->words[0], "rest") || text_equal(call->words[0], "level");
    FaceList faces = {0};
    if (!condition || !select_faces(call, call->words[0],
                                    internal                                   ? SHARED_FACES
                                    : kind == BOUNDARY_PERIODIC && !unset_only ? ANY_BOUNDARY
                                                                               : field,
                                    &faces, error))
        return false;
    const bool done = kind != BOUNDARY_PERIODIC || make_periodic(draft, &faces, error);
    if (kind != BOUNDARY_PERIODIC)
        (internal ? put_internal : put_outer)(draft, &faces, field, condition);
    char name[FIELD_NAME_SIZE];
    if (kind != BOUNDARY_PERIODIC && !session_solves(draft->session, field))
        interpreter_say(call->interpreter,
                        "Note: the %s is not solved; 'equation %s on' turns it on",
                        field_name(field, name), field == FIELD_VELOCITY ? "flow" : "heat");
    if (kind != BOUNDARY_PERIODIC && !given && info->fluid && info->thermal)
        share_with_other_fields(draft, &faces, field, kind);
    free(faces.items);
    return done;
}

static bool run_bc(const Call *call, Error *error)
{
    int field = -1;
    if (!read_field(call, call_option(call, "field"), &field, error))
        return false;
    char *text = call_rest(call, 1);
    size_t length = strcspn(call->words[1], "=");
    if (call->count > 2 && !call->words[1][length]) { /* as in MOVING WALL */
        const size_t both = length + 1 + strcspn(call->words[2], "=");
        if (text_is_letter(call->words[2][*call->words[2] == '(']) &&
            condition_kind_named(text, both, field))
            length = both;
    }
    const char *values = text_skip_blanks(text + length);
    values = text_skip_blanks(values + (*values == '='));
    const BoundaryInfo *info = condition_kind_named(text, length, field);
    if (info == boundary_info(BOUNDARY_MELTING_WALL) && field < 0 && *values)
        info = boundary_info(BOUNDARY_MELTING_LIQUID);
    const bool done = !info ? refuse_condition_kind(text, length, field, error)
                      : info == boundary_info(BOUNDARY_INTERIOR)
                          ? clear_conditions(call, field, error)
                          : set_condition(call, info, field, values, error);
    free(text);
    return done;
}

static bool copy_field(const Call *call, FaceRef from, int field, Error *error)
{
    Draft *draft = draft_of(call);
    const Condition *condition = boundary_condition(draft, field, from);
    FaceList faces = {0};
    if (!select_faces(call, call->words[1], field, &faces, error))
        return false;
    const bool periodic = condition->kind == BOUNDARY_PERIODIC;
    const bool done = !periodic || make_periodic(draft, &faces, error);
    if (!periodic)
        put_outer(draft, &faces, field, condition);
    free(faces.items);
    return done;
}

static bool run_copy(const Call *call, Error *error)
{
    const Draft *draft = draft_of(call);
    int only = -1, copied = 0;
    FaceList source = {0};
    bool done = read_field(call, call_option(call, "field"), &only, error) &&
                select_faces(call, call->words[0], only, &source, error);
    for (int field = 0; done && source.count > 0 && field < draft_field_count(draft); field++)
        if ((only < 0 ? session_solves(draft->session, field) : field == only) &&
            boundary_is_outer(draft, field, source.items[0]) &&
            boundary_condition(draft, field, source.items[0])) {
            done = copy_field(call, source.items[0], field, error);
            copied++;
        }
    free(source.items);
    return done &&
           (copied > 0 || error_input(error, NULL, 0, "that side has no condition to copy"));
}

static bool run_mesh_motion(const Call *call, Error *error)
{
    Draft *draft = draft_of(call);
    const int field = draft->session->settings.flow ? FIELD_VELOCITY : FIELD_TEMPERATURE;
    FaceList faces = {0};
    int choice = 0;
    bool done = call_choice(call, 1, "slide|fixed|default", &choice, error) &&
                select_faces(call, call->words[0], field, &faces, error);
    for (int k = 0; done && k < faces.count; k++) {
        const Condition *condition = boundary_condition(draft, field, faces.items[k]);
        if (!condition || condition->kind == BOUNDARY_PERIODIC) {
            done = error_input(error, NULL, 0,
                               "give these sides a condition that is not periodic first");
            break;
        }
        Condition flagged = *condition;
        flagged.mesh_flag = "+-"[choice];
        put_condition(draft->cells, faces.items[k], field,
                      cells_keep_condition(draft->cells, &flagged), false);
    }
    free(faces.items);
    return done;
}

const Command condition_commands[] = {
    {"bc", "FACES KIND [VALUE...] [field=FIELD]",
     "Give a condition by its menu word, with numbers or statements", run_bc, EDITS_MESH},
    {"bc copy", "FROM FACES [field=FIELD]", "Copy the conditions of one side", run_copy,
     EDITS_MESH},
    {"bc motion", "FACES slide|fixed|default", "Say how a moving mesh behaves there",
     run_mesh_motion, EDITS_MESH},
    {0},
};
