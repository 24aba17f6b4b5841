#include "api/placing.h"

#include <ctype.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "session/conditions.h"
#include "session/field_table.h"
#include "session/forms.h"
#include "session/objects.h"

static bool check_solved(const Session *session, int field, Error *error)
{
    char name[FIELD_NAME_SIZE];
    return session_solves(session, field) ||
           error_input(error, session->path, 0,
                       "the session does not solve for the %s; turn its equation on first",
                       field_name(field, name));
}

static bool find_field(const Session *session, const char *word, int *field, Error *error)
{
    char name[FIELD_NAME_SIZE];
    for (*field = 0; *field < MAX_FIELDS; ++*field)
        if (text_equal(word, field_name(*field, name)))
            return check_solved(session, *field, error);
    return error_input(error, session->path, 0,
                       "'%s' is no field; write velocity, temperature, or scalar1 and so on", word);
}

/* "VELOCITY (LOCAL)" is also "velocity-local". */
static bool same_letters(const char *a, const char *b)
{
    for (;; a++, b++) {
        a += strspn(a, " ()/-_");
        b += strspn(b, " ()/-_");
        if (!*a || toupper((unsigned char)*a) != toupper((unsigned char)*b))
            return !*a && !*b;
    }
}

static bool takes_function(const BoundaryInfo *info, int field)
{
    return boundary_value_count(info) > 0 && !info->paired &&
           (field == FIELD_VELOCITY ? info->fluid : info->thermal && !info->fluid);
}

/* Those that need a model besides are left to the session. */
static bool is_offered(int kind, int field)
{
    return takes_function(boundary_info((BoundaryKind)kind), field) &&
           kind != BOUNDARY_TURBULENT_WALL && !boundary_is_front((BoundaryKind)kind);
}

static bool list_kinds(int field, Error *error)
{
    for (int kind = 0, listed = 0; kind < BOUNDARY_OTHER; kind++)
        if (is_offered(kind, field))
            error_append(error, "%s %s", listed++ ? "," : "",
                         boundary_info((BoundaryKind)kind)->menu);
    return false;
}

static bool find_kind(const Session *session, const char *word, Placing *placing, Error *error)
{
    for (int kind = 0; kind < BOUNDARY_OTHER; kind++) {
        placing->kind = boundary_info((BoundaryKind)kind);
        if (is_offered(kind, placing->field) &&
            (same_letters(word, placing->kind->menu) || same_letters(word, placing->kind->name)))
            return true;
    }
    char name[FIELD_NAME_SIZE];
    error_input(error, session->path, 0, "'%s' is no condition with values for the %s; use one of",
                word, field_name(placing->field, name));
    return list_kinds(placing->field, error);
}

static bool has_condition(const Session *session, int field, const Object *object, FaceRef face)
{
    return object->faces[face.element] >> face.face & 1 &&
           face.element < session->fields[field].element_count &&
           session_covers(session, field, face.element);
}

static bool check_face(const Placing *placing, const Session *session, const Condition *condition,
                       const BoundaryInfo **kind, Error *error)
{
    const BoundaryInfo *own = condition_info(condition);
    const char *name = placing->boundary;
    for (const Form *form = session->forms; form < session->forms + session->form_count; form++)
        if (placing->field == FIELD_VELOCITY && form->kind != FORM_TABLE &&
            form_covers(form, condition))
            return error_input(error, session->path, form->line,
                               "this %s gives the values on %s already; remove it, or the function",
                               form_kind_name(form->kind), name);
    if (condition->kind == BOUNDARY_PERIODIC || condition->kind == BOUNDARY_AXIS)
        return error_input(error, session->path, 0,
                           "%s is a boundary of the kind %s, which takes no values; name another",
                           name, own->menu);
    if (!placing->kind && (!takes_function(own, placing->field) || (*kind && *kind != own))) {
        error_input(error, session->path, 0, "%s is %s; say which kind the function gives:", name,
                    *kind && *kind != own ? "of several kinds" : own->menu);
        return list_kinds(placing->field, error);
    }
    *kind = placing->kind ? placing->kind : own;
    return true;
}

/* Returns the kind that all the faces are to have, or NULL. */
static const BoundaryInfo *check_faces(const Placing *placing, const Session *session,
                                       const Object *object, Error *error)
{
    const BoundaryInfo *kind = NULL;
    const int field = placing->field;
    for (int element = 0; element < session->mesh->element_count; element++)
        for (int face = 0; object->faces[element] >> face; face++)
            if (has_condition(session, field, object, (FaceRef){element, face}) &&
                !check_face(placing, session, session_condition(session, field, element, face),
                            &kind, error))
                return NULL;
    char name[FIELD_NAME_SIZE];
    if (!kind)
        error_input(error, session->path, 0, "the %s does not reach %s; name another boundary",
                    field_name(field, name), placing->boundary);
    return kind;
}

bool placing_find(Placing *placing, const Session *session, const char *field, const char *boundary,
                  const char *kind, Error *error)
{
    *placing = (Placing){0};
    if (!find_field(session, field, &placing->field, error) ||
        (kind && !find_kind(session, kind, placing, error)))
        return false;
    if (!boundary)
        return true;
    Objects *objects = objects_create_named(session, boundary, error);
    placing->boundary = objects ? string_copy(objects->items->surface) : NULL;
    const bool ok =
        objects && (placing->kind = check_faces(placing, session, objects->items, error));
    objects_destroy(objects);
    if (!ok)
        placing_clear(placing);
    return ok;
}

void placing_clear(Placing *placing)
{
    free(placing->boundary);
    placing->boundary = NULL;
}

bool placing_is_same(const Placing *a, const Placing *b)
{
    return a->field == b->field && same_text(a->boundary, b->boundary);
}

int placing_value_count(const Placing *placing, const Session *session)
{
    if (!placing->boundary)
        return placing->field == FIELD_VELOCITY ? session_components(session) : 1;
    const Condition condition = condition_of_kind(placing->kind);
    return condition_value_count(session, &condition);
}

static void apply_source(const Placing *placing, Session *session, const Routine *const *routines)
{
    const int field = placing->field;
    for (int c = 0; c < placing_value_count(placing, session); c++) {
        Value *value = &session->fields[field].source[c];
        free(value->statement);
        *value = (Value){.routine = routines[c]};
    }
    for (int k = 0; k < session->material_count; k++)
        if (session->materials[k].field == field)
            session->materials[k].omitted |= 1U << PROPERTY_SOURCE;
}

bool placing_apply(const Placing *placing, Session *session, const Routine *const *routines,
                   Error *error)
{
    const int field = placing->field;
    if (!check_solved(session, field, error))
        return false;
    if (!placing->boundary) {
        apply_source(placing, session, routines);
        return true;
    }
    Objects *objects = objects_create_named(session, placing->boundary, error);
    const BoundaryInfo *kind =
        objects ? check_faces(placing, session, objects->items, error) : NULL;
    if (!kind) {
        objects_destroy(objects);
        return false;
    }
    Condition given = condition_of_kind(kind);
    given.computed = true;
    for (int k = 0; k < boundary_value_count(kind); k++)
        given.values[k].routine = routines[k];
    for (int element = 0; element < session->mesh->element_count; element++)
        for (int face = 0; objects->items->faces[element] >> face; face++) {
            if (!has_condition(session, field, objects->items, (FaceRef){element, face}))
                continue;
            const Condition *before = session_condition(session, field, element, face);
            given.name = before->name;
            given.mesh_flag = before->mesh_flag;
            session_replace_condition(session, field, (FaceRef){element, face}, &given);
        }
    session_tidy_conditions(session);
    objects_destroy(objects);
    return true;
}
