/* Choosing faces by name, number, position, smooth surface, region or boundary condition. */
#include <string.h>

#include "prenek/commands/selection.h"
#include "prenek/face_sets.h"
#include "prenek/levels.h"
#include "prenek/nearest.h"
#include "prenek/skin.h"
#include "session/conditions.h"
#include "session/field_table.h"

#define SURFACE_PREFIX "surface@"

typedef struct {
    const Call *call;
    const Draft *draft;
    int field; /* for the words that search the boundary: all, rest, level, points and conditions */
    int among; /* for those that name faces outright */
    Skin *skin; /* NULL until it is needed */
} Chooser;

static bool is_candidate(const Draft *draft, int field, FaceRef face)
{
    if (face.face >= 2 * draft_dim(draft))
        return false;
    if (field == SHARED_FACES)
        return links_at(draft->links, face)->shared;
    if (field == ANY_SURFACE)
        return skin_has(draft, face) || skin_has(draft, links_at(draft->links, face)->across);
    if (field == ANY_BOUNDARY && !links_at(draft->links, face)->shared)
        return true;
    return boundary_is_outer(draft, field < 0 ? FIELD_VELOCITY : field, face);
}

static bool test_face(const Test *test, const Cell *cell, int face)
{
    if (!test->equality)
        return test_value(test, cell_face_point(cell, face, 0.5, 0.5)) != 0;
    const double tolerance = 1e-3 * fabs(test_value(test, cell_centre(cell)));
    bool holds = true;
    for (int k = 0; holds && k < 1 << (cell->dim - 1); k++)
        holds = fabs(test_value(test, cell_face_corner(cell, face, k))) <= tolerance;
    return holds;
}

static bool find_face_at(const Call *call, const char *word, int field, FaceList *faces,
                         Error *error)
{
    const Draft *draft = draft_of(call);
    Vector point;
    if (!read_place(call, word, 0.5, &point, error))
        return false;
    Nearest search = nearest_begin(draft->cells, point);
    FaceRef best = {0};
    while (nearest_next(&search))
        for (FaceRef face = {search.cell, 0}; face.face < MAX_FACES; face.face++)
            if (is_candidate(draft, field, face) &&
                nearest_offer(&search, distance_to_face(&draft->cells->items[face.element],
                                                        face.face, point)))
                best = face;
    if (isfinite(search.minimum))
        face_list_add(faces, best);
    return true;
}

/* Letter case matters only where it tells two names apart. */
static bool add_named(const Draft *draft, const char *name, int field, FaceList *faces)
{
    Wanted named = wanted_near((Vector){{0}}, INFINITY);
    named.name = name;
    bool known = false;
    for (int exact = 1; exact >= 0 && !known; exact--)
        for (int k = 0; cells_seek(draft->cells, &named, &k); k++)
            for (FaceRef face = {k, 0}; face.face < MAX_FACES; face.face++) {
                const Patch *patch = draft->cells->items[k].patch[face.face];
                if (!patch || !patch->name || !(exact ? same_text : text_equal)(patch->name, name))
                    continue;
                known = true;
                if (is_candidate(draft, field, face))
                    face_list_add(faces, face);
            }
    return known;
}

/* Why no condition can go to a name whose sides all lie between elements; or an empty phrase. */
static Phrase why_inner(const Draft *draft, const char *name, int field)
{
    FaceList inner = {0}, outer = {0};
    add_named(draft, name, SHARED_FACES, &inner);
    add_named(draft, name, ANY_BOUNDARY, &outer);
    bool on_solid = false;
    for (int k = 0; k < outer.count; k++) /* such sides are in both lists */
        on_solid |= links_at(draft->links, outer.items[k])->shared;
    Phrase why = {""};
    if (field != SHARED_FACES && on_solid)
        why = phrase_format("'%s' lies between a fluid and a solid, where this field passes "
                            "through; it needs no condition there",
                            name);
    else if (field != SHARED_FACES && inner.count > 0 && outer.count == 0)
        why = phrase_format("'%s' lies inside the mesh, with elements on both sides, and a wall of "
                            "no thickness is not supported; draw a thin slot or a thin solid "
                            "there, or make the region on one side solid by 'material assign'",
                            name);
    free(inner.items);
    free(outer.items);
    return why;
}

static bool refuse_name(const Draft *draft, const char *name, Error *error)
{
    StringList names = boundary_names(draft);
    Suggestion suggestion = {.word = name};
    error_input(error, NULL, 0, "there is no boundary '%s'", name);
    for (int k = 0; k < names.count; k++) {
        error_append(error, "%s%s%s", k ? ", " : " (the mesh has ", names.items[k],
                     k + 1 == names.count ? ")" : "");
        suggestion_consider(&suggestion, names.items[k], strlen(names.items[k]));
    }
    string_list_clear(&names);
    return suggestion_append(
        &suggestion,
        "use a name, all, rest, ELEMENT:FACE, @X,Y, surface@X,Y or a condition such as X=0", error);
}

static bool add_faces(const Chooser *chooser, const char *item, FaceList *faces, Error *error)
{
    const Draft *draft = chooser->draft;
    const int before = faces->count;
    if (add_named(draft, item, chooser->among, faces)) {
        const Phrase why =
            faces->count == before ? why_inner(draft, item, chooser->among) : (Phrase){""};
        if (*why.text)
            interpreter_say(chooser->call->interpreter, "Warning: %s", why.text);
        return true;
    }
    int range[3] = {1, draft->cells->count, 0}, field = chooser->field;
    const bool level = text_equal(item, "level"), rest = level || text_equal(item, "rest");
    if (text_is_digit(*item) && strchr(item, ':')) {
        if (!read_range(chooser->call, item, 2 * draft_dim(draft), range, error))
            return false;
        field = chooser->among;
    } else if (!rest && !text_equal(item, "all")) {
        return refuse_name(draft, item, error);
    }
    for (int k = MAX_FACES * (range[0] - 1); k < MAX_FACES * range[1]; k++) {
        const FaceRef face = links_numbered_face(k);
        if (is_candidate(draft, field, face) &&
            (!range[2] || mesh_face_number(face.face) == range[2]) &&
            (!level || draft_on_level(draft, &draft->cells->items[face.element])) &&
            (!rest ||
             (field >= 0 ? !boundary_condition(draft, field, face) : !boundary_name(draft, face))))
            face_list_add(faces, face);
    }
    return true;
}

static bool add_tested(const Chooser *chooser, const char *word, FaceList *faces, Error *error)
{
    const Draft *draft = chooser->draft;
    Test test;
    const bool read = test_compile(chooser->call, word, &test, error);
    for (int k = 0; read && k < MAX_FACES * draft->cells->count; k++) {
        const FaceRef face = links_numbered_face(k);
        if (is_candidate(draft, chooser->field, face) &&
            test_face(&test, &draft->cells->items[face.element], face.face))
            face_list_add(faces, face);
    }
    formula_destroy(test.formula);
    return read;
}

/* The side of it that is wanted, if either is. */
static void add_either_side(const Chooser *chooser, FaceRef face, FaceList *faces)
{
    const Link *link = links_at(chooser->draft->links, face);
    if (is_candidate(chooser->draft, chooser->among, face))
        face_list_add(faces, face);
    else if (link->shared && is_candidate(chooser->draft, chooser->among, link->across))
        face_list_add(faces, link->across);
}

/* The nearest of all surfaces is meant. If the command cannot use it, no other takes its place. */
static bool add_surface(Chooser *chooser, const char *word, FaceList *faces, Error *error)
{
    Vector point;
    if (!read_place(chooser->call, strchr(word, '@'), 0.5, &point, error))
        return false;
    if (!chooser->skin)
        chooser->skin = skin_create(chooser->draft);
    const Skin *skin = chooser->skin;
    const int nearest = skin_nearest(skin, point);
    for (int k = 0; nearest >= 0 && k < skin->count; k++)
        if (skin->items[k].surface == skin->items[nearest].surface)
            add_either_side(chooser, skin->items[k].face, faces);
    if (faces->count > 0 || nearest < 0 || chooser->among == SHARED_FACES)
        return true;
    char name[FIELD_NAME_SIZE];
    if (links_at(chooser->draft->links, skin->items[nearest].face)->shared)
        return error_input(error, NULL, 0,
                           "'%s' lies between two regions, and the %s passes through it and needs "
                           "no condition there; choose another surface",
                           word,
                           chooser->among < 0 ? "solution" : field_name(chooser->among, name));
    return error_input(error, NULL, 0,
                       "'%s' belongs to a solid, where the %s is not solved; choose a surface of "
                       "the fluid",
                       word, field_name(chooser->among, name));
}

static bool add_region(const Chooser *chooser, const char *word, FaceList *faces, Error *error)
{
    const Draft *draft = chooser->draft;
    bool *inside = select_region(chooser->call, word, error);
    if (!inside)
        return false;
    for (int k = 0; k < MAX_FACES * draft->cells->count; k++) {
        const FaceRef face = links_numbered_face(k);
        const Link *link = links_at(draft->links, face);
        if (inside[face.element] && !(link->shared && inside[link->across.element]))
            add_either_side(chooser, face, faces);
    }
    free(inside);
    return true;
}

/* The field of "FIELD:KIND", or -1 for another word. */
static int field_before_colon(const Draft *draft, const char *word)
{
    char name[FIELD_NAME_SIZE];
    const size_t length = strcspn(word, ":");
    for (int field = 0; word[length] && field < draft_field_count(draft); field++)
        if (text_span_equal(word, length, field_name(field, name)))
            return field;
    return -1;
}

static bool add_kind(const Chooser *chooser, const char *word, FaceList *faces, Error *error)
{
    const Draft *draft = chooser->draft;
    const int field = field_before_colon(draft, word);
    const char *kind = strchr(word, ':') + 1;
    const BoundaryInfo *info = condition_kind_named(kind, strlen(kind), field);
    if (!info)
        return refuse_condition_kind(kind, strlen(kind), field, error);
    const bool none = info == boundary_info(BOUNDARY_INTERIOR);
    for (int k = 0; k < MAX_FACES * draft->cells->count; k++) {
        const FaceRef face = links_numbered_face(k);
        if (!is_candidate(draft, chooser->among, face))
            continue;
        const Condition *condition = boundary_condition(draft, field, face);
        if (condition ? !none && same_text(condition_info(condition)->name, info->name) : none)
            face_list_add(faces, face);
    }
    return true;
}

/* One choice, with no plus, minus or within. */
static bool add_term(Chooser *chooser, const char *word, FaceList *faces, Error *error)
{
    const Draft *draft = chooser->draft;
    if (add_named(draft, word, chooser->among, faces)) {
        const Phrase why = faces->count ? (Phrase){""} : why_inner(draft, word, chooser->among);
        return !*why.text || error_input(error, NULL, 0, "%s", why.text);
    }
    if (*word == '@')
        return find_face_at(chooser->call, word, chooser->field, faces, error);
    if (text_starts_with(word, SURFACE_PREFIX))
        return add_surface(chooser, word, faces, error);
    if (text_starts_with(word, REGION_PREFIX))
        return add_region(chooser, word, faces, error);
    if (field_before_colon(draft, word) >= 0)
        return add_kind(chooser, word, faces, error);
    if (is_test(word))
        return add_tested(chooser, word, faces, error);
    StringList items = split_list(word, false);
    bool read = true;
    for (int k = 0; read && k < items.count; k++)
        read = add_faces(chooser, items.items[k], faces, error);
    string_list_clear(&items);
    return read;
}

static bool check_any(const Chooser *chooser, const char *word, const FaceList *faces, Error *error)
{
    return faces->count > 0 || text_equal(word, "rest") || text_equal(word, "level") ||
           error_input(error, NULL, 0, "'%s' chooses no %s; check it against 'boundaries'", word,
                       chooser->field == SHARED_FACES ? "sides between elements"
                                                      : "sides on the boundary");
}

/* In the order of FaceOperation. */
static const char *const operators[] = {" plus ", " minus ", " within "};

/* The first of them, or the word's end. */
static const char *find_operator(const char *word, FaceOperation *operation)
{
    for (; *word; word++)
        for (int k = 0; *word == ' ' && k < COUNT_OF(operators); k++)
            if (text_starts_with(word, operators[k])) {
                *operation = (FaceOperation)k;
                return word;
            }
    return word;
}

bool is_combination(const char *word)
{
    FaceOperation unused = FACES_PLUS;
    return *find_operator(word, &unused);
}

/* From left to right. What is only taken away or kept need not suit the command. */
static bool add_terms(Chooser *chooser, const char *word, FaceList *faces, Error *error)
{
    const int among = chooser->among;
    bool read = true;
    for (FaceOperation operation = FACES_PLUS, next = FACES_PLUS; read && word; operation = next) {
        const char *end = find_operator(word, &next);
        char *term = text_trimmed_copy(word, (size_t)(end - word));
        FaceList others = {0};
        chooser->among = operation == FACES_PLUS || among == SHARED_FACES ? among : ANY_SURFACE;
        read = add_term(chooser, term, &others, error) &&
               (operation != FACES_PLUS || check_any(chooser, term, &others, error));
        faces_combine(chooser->draft, faces, operation, &others);
        free(others.items);
        free(term);
        word = *end ? end + strlen(operators[next]) : NULL;
    }
    return read;
}

static bool is_name(const Draft *draft, const char *word)
{
    FaceList faces = {0};
    const bool named = add_named(draft, word, SHARED_FACES, &faces);
    free(faces.items);
    return named;
}

static bool choose(Chooser chooser, const char *word, FaceList *faces, Error *error)
{
    links_update(chooser.draft->links);
    const bool several = is_combination(word) && !is_name(chooser.draft, word);
    const bool read = (several ? add_terms : add_term)(&chooser, word, faces, error) &&
                      check_any(&chooser, word, faces, error);
    skin_destroy(chooser.skin);
    if (!read) {
        free(faces->items);
        *faces = (FaceList){0};
    }
    return read;
}

bool select_faces(const Call *call, const char *word, int field, FaceList *faces, Error *error)
{
    return choose((Chooser){call, draft_of(call), field, field, NULL}, word, faces, error);
}

bool select_any_faces(const Call *call, const char *word, int field, FaceList *faces, Error *error)
{
    return choose((Chooser){call, draft_of(call), field, ANY_SURFACE, NULL}, word, faces, error);
}
