/* The third step: boundary conditions and the names of boundaries. */
#include <string.h>

#include "prenek/commands/arguments.h"

/* Menu words are the same whatever stands between their letters: "VELOCITY (LOCAL)" or
 * velocity-local. */
static bool same_letters(const char *a, size_t length, const char *b)
{
    for (const char *end = a + length;; a++, b++) {
        while (a < end && !text_is_letter(*a))
            a++;
        while (*b && !text_is_letter(*b))
            b++;
        if (a == end || !*b || text_upper(*a) != text_upper(*b))
            return a == end && !*b;
    }
}

/* The first kind of that name which applies to the field, or to any if that is -1. */
static BoundaryKind find_kind(const char *word, size_t length, int field)
{
    for (int kind = 0; kind < BOUNDARY_OTHER; kind++) {
        const BoundaryInfo *info = boundary_info((BoundaryKind)kind);
        if ((field < 0 || (field == FIELD_VELOCITY ? info->fluid : info->thermal)) &&
            (same_letters(word, length, info->menu) || same_letters(word, length, info->name) ||
             same_letters(word, length, info->letters)))
            return (BoundaryKind)kind;
    }
    if (field <= FIELD_VELOCITY && text_span_equal(word, length, "displacement"))
        return BOUNDARY_VELOCITY;
    return text_span_equal(word, length, "none") ? BOUNDARY_INTERIOR : BOUNDARY_OTHER;
}

static bool refuse_kind(const char *word, size_t length, int field, Error *error)
{
    char *name = text_trimmed_copy(word, length), its[FIELD_NAME_SIZE];
    Suggestion suggestion = {.word = name};
    error_input(error, NULL, 0, "'%s' is not a boundary condition%s%s (there are", name,
                field < 0 ? "" : " of the ", field < 0 ? "" : field_name(field, its));
    for (int kind = BOUNDARY_PERIODIC; kind < BOUNDARY_OTHER; kind++) {
        const char *menu = boundary_info((BoundaryKind)kind)->menu;
        if ((int)find_kind(menu, strlen(menu), field) != kind)
            continue;
        error_append(error, "%s %s", kind > BOUNDARY_PERIODIC ? "," : "", menu);
        suggestion_consider(&suggestion, menu, strlen(menu));
    }
    error_append(error, ")");
    suggestion_append(&suggestion, "choose one of them", error);
    free(name);
    return false;
}

static bool read_one_value(const Call *call, const char *item, int position, int field,
                           Condition *condition, Error *error)
{
    const BoundaryInfo *info = boundary_info(condition->kind);
    const int count = boundary_values_used(condition->kind, field, 3);
    char name[FORMULA_NAME_SIZE];
    const int index =
        formula_target(item, name) ? boundary_value_index(condition->kind, name) : position;
    if (index < 0 || index >= count) {
        error_input(error, NULL, 0, "%s has no place for '%s'; it takes%s", info->menu, item,
                    count ? "" : " no values");
        for (int k = 0; k < count; k++)
            error_append(error, "%s %s", k ? "," : "", info->variables[k]);
        return false;
    }
    free(condition->values[index].statement);
    return read_value(call, info->variables[index], *item ? item : "0", ~(VariableSet)0,
                      &condition->values[index], error);
}

/* Returns a condition that the cells keep, or NULL. */
static const Condition *read_condition(const Call *call, BoundaryKind kind, int field,
                                       const char *values, Error *error)
{
    const BoundaryInfo *info = boundary_info(kind);
    Condition condition = {.kind = kind};
    StringList items = split_list(values, true);
    const int needed = info->fluid ? kind == BOUNDARY_VELOCITY : boundary_value_count(kind);
    bool read = items.count >= needed;
    if (!read)
        error_input(error, NULL, 0, "%s needs more values; give %s%s%s", info->menu,
                    info->variables[0], info->variables[1] ? "," : "",
                    info->variables[1] ? info->variables[1] : "");
    for (int k = 0; read && k < items.count; k++)
        read = read_one_value(call, items.items[k], k, field, &condition, error);
    string_list_clear(&items);
    const int planar = boundary_values_used(kind, field, 2);
    if (read && draft_dim(draft_of(call)) == 2 && !draft_of(call)->session->settings.axisymmetric &&
        planar < boundary_values_used(kind, field, 3) &&
        (condition.values[planar].statement || condition.values[planar].number != 0))
        read =
            error_input(error, NULL, 0, "a 2-D problem has no %s; leave it out, or extrude first",
                        info->variables[planar]);
    condition.computed = condition_has_statements(&condition);
    for (int k = 0; condition.computed && k < boundary_value_count(kind); k++)
        if (condition.values[k].number != 0 ||
            k < boundary_values_used(kind, field, draft_dim(draft_of(call))))
            value_make_statement(&condition.values[k], info->variables[k]);
    const Condition *kept = read ? cells_keep_condition(draft_of(call)->cells, &condition) : NULL;
    for (int k = 0; k < MAX_CONDITION_VALUES; k++)
        free(condition.values[k].statement);
    return kept;
}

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

bool set_condition(const Call *call, BoundaryKind kind, int field, const char *values, Error *error)
{
    Draft *draft = draft_of(call);
    const BoundaryInfo *info = boundary_info(kind);
    const bool given = field >= 0;
    const bool internal = kind == BOUNDARY_FLUID_LAYER || kind == BOUNDARY_MELTING_LIQUID;
    if (!given)
        field = info->fluid && (!info->thermal || draft->session->settings.flow)
                    ? FIELD_VELOCITY
                    : FIELD_TEMPERATURE;
    const Condition *condition = read_condition(call, kind, field, values, error);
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
            find_kind(text, both, field) != BOUNDARY_OTHER)
            length = both;
    }
    const char *values = text_skip_blanks(text + length);
    values = text_skip_blanks(values + (*values == '='));
    BoundaryKind kind = find_kind(text, length, field);
    if (kind == BOUNDARY_MELTING_WALL && field < 0 && *values)
        kind = BOUNDARY_MELTING_LIQUID;
    const bool done = kind == BOUNDARY_OTHER      ? refuse_kind(text, length, field, error)
                      : kind == BOUNDARY_INTERIOR ? clear_conditions(call, field, error)
                                                  : set_condition(call, kind, field, values, error);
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

/* Says each distinct condition of the faces once, with how many have it. */
static void show_faces(const Call *call, const FaceList *faces)
{
    const Draft *draft = draft_of(call);
    for (int field = 0; field < draft_field_count(draft); field++) {
        StringList texts = {0};
        int *counts = NEW_ARRAY(int, faces->count);
        for (int k = 0; k < faces->count && session_solves(draft->session, field); k++) {
            if (!boundary_field_covers(draft, field, faces->items[k].element))
                continue;
            char *text = boundary_describe(boundary_condition(draft, field, faces->items[k]), field,
                                           draft_dim(draft));
            int known = 0;
            while (known < texts.count && strcmp(text, texts.items[known]) != 0)
                known++;
            if (counts[known]++ == 0)
                string_list_add(&texts, text);
            else
                free(text);
        }
        char name[FIELD_NAME_SIZE];
        for (int k = 0; k < texts.count; k++)
            interpreter_say(call->interpreter, "  %-12s %s (%d side%s)", field_name(field, name),
                            texts.items[k], counts[k], counts[k] == 1 ? "" : "s");
        string_list_clear(&texts);
        free(counts);
    }
}

static bool run_show(const Call *call, Error *error)
{
    FaceList faces = {0};
    if (!select_faces(call, call->words[0], ANY_BOUNDARY, &faces, error))
        return false;
    show_faces(call, &faces);
    free(faces.items);
    return true;
}

static bool run_boundaries(const Call *call, Error *error)
{
    (void)error;
    const Draft *draft = draft_of(call);
    const Links *links = links_update(draft->links);
    StringList names = boundary_names(draft);
    for (int index = 0; index <= names.count; index++) {
        const char *name = index < names.count ? names.items[index] : NULL;
        FaceList faces = {0};
        for (int k = 0; k < MAX_FACES * draft->cells->count; k++) {
            const FaceRef face = links_numbered_face(k);
            if (face.face < 2 * draft_dim(draft) && same_text(boundary_name(draft, face), name) &&
                (name || !links_at(links, face)->shared))
                face_list_add(&faces, face);
        }
        if (faces.count > 0)
            interpreter_say(call->interpreter, "%s", name ? name : "(no name)");
        show_faces(call, &faces);
        free(faces.items);
    }
    string_list_clear(&names);
    return true;
}

static bool run_name(const Call *call, Error *error)
{
    Cells *cells = draft_of(call)->cells;
    FaceList faces = {0};
    if (!select_faces(call, call->words[0], ANY_BOUNDARY, &faces, error))
        return false;
    char *trimmed = text_trimmed_copy(call->words[1], strlen(call->words[1]));
    const char *name = *trimmed ? cells_keep_text(cells, trimmed) : NULL;
    for (int k = 0; k < faces.count; k++) {
        Patch patch = cell_patch(&cells->items[faces.items[k].element], faces.items[k].face);
        patch.name = name;
        cells_label(cells, faces.items[k], &patch);
    }
    free(trimmed);
    free(faces.items);
    return true;
}

const Command boundary_commands[] = {
    {"bc", "FACES KIND [VALUE...] [field=FIELD]",
     "Give a condition by its menu word, with numbers or statements", run_bc, EDITS_MESH},
    {"bc copy", "FROM FACES [field=FIELD]", "Copy the conditions of one side", run_copy,
     EDITS_MESH},
    {"bc motion", "FACES slide|fixed|default", "Say how a moving mesh behaves there",
     run_mesh_motion, EDITS_MESH},
    {"bc show", "FACES", "Show the conditions there", run_show, NEEDS_MESH},
    {"boundary name", "FACES NAME", "Name a boundary", run_name, EDITS_MESH},
    {"boundaries", "", "List the boundaries and their conditions", run_boundaries, NEEDS_MESH},
    {0},
};
