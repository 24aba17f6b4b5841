#include "session/read/boundary.h"

#include <string.h>

#include "base/memory.h"
#include "session/conditions.h"
#include "session/model_description.h"
#include "session/read/entry.h"
#include "session/row.h"

typedef struct {
    bool begun;
    bool closed; /* by a line that uses or narrows it */
    size_t count;
    FaceRef *faces; /* [count] */
} Selection;

static void select_face(Selection *selection, FaceRef face)
{
    selection->faces = memory_grow(selection->faces, selection->count, sizeof face);
    selection->faces[selection->count++] = face;
}

/* ELEMENT:FACE or FIRST-LAST:FACE, any number of them. */
static bool list_faces(Reader *reader, Selection *selection, const char *at)
{
    const Mesh *mesh = reader->session->mesh;
    if (selection->closed)
        return reader_fail(reader, "the faces come first in a boundary; move this line up");
    selection->begun = true;
    while (!entry_is_finished(at += strspn(at, " \t,"))) {
        const char *item = at;
        int first = 0, face = 0;
        at = entry_scan_whole(at, &first);
        int last = first;
        at = at && *at == '-' ? entry_scan_whole(at + 1, &last) : at;
        at = at && *at == ':' ? entry_scan_whole(at + 1, &face) : NULL;
        if (!at || first < 1 || last < first || last > mesh->element_count || face < 1 ||
            face > 2 * mesh->dim)
            return reader_fail(reader,
                               "'%.*s' names no faces of the mesh; write ELEMENT:FACE or "
                               "FIRST-LAST:FACE, with elements 1 to %d and faces 1 to %d",
                               (int)strcspn(item, " \t,"), item, mesh->element_count,
                               2 * mesh->dim);
        if (selection->count >
            session_face_index(reader->session, (FaceRef){mesh->element_count, 0}))
            return reader_fail(reader, "this lists more faces than the mesh has; give each once");
        for (int element = first - 1; element < last; element++)
            select_face(selection, (FaceRef){element, mesh_face_from_number(face)});
    }
    return true;
}

/* True if a field has a condition there, with these letters unless they are NULL. */
static bool has_condition(const Session *session, FaceRef face, const char *letters)
{
    for (int field = 0; field < MAX_FIELDS; field++) {
        const Condition *condition = session_condition(session, field, face.element, face.face);
        if (condition->kind != BOUNDARY_INTERIOR &&
            (!letters || same_text(letters, row_from_condition(condition, face).letters)))
            return true;
    }
    return false;
}

/* Without a list, a boundary starts from every face that has a condition. */
static void close_selection(const Session *session, Selection *selection)
{
    for (int element = 0; !selection->begun && element < session->mesh->element_count; element++)
        for (int face = 0; face < 2 * session->mesh->dim; face++)
            if (has_condition(session, (FaceRef){element, face}, NULL))
                select_face(selection, (FaceRef){element, face});
    selection->begun = selection->closed = true;
}

static void keep_lettered(const Session *session, Selection *selection, const char *text)
{
    char *letters = text_trimmed_copy(text, strcspn(text, "#!"));
    size_t kept = 0;
    for (size_t k = 0; k < selection->count; k++)
        if (has_condition(session, selection->faces[k], letters))
            selection->faces[kept++] = selection->faces[k];
    selection->count = kept;
    free(letters);
}

/* The test sees no constants, so that no override can change which faces a boundary has. */
static bool keep_placed(Reader *reader, Selection *selection, const char *text)
{
    const Value test = reader_statement(reader, text);
    const FormulaScope scope = {VARIABLES_POSITION, .file = reader->text->path, .line = test.line,
                                .column = test.column};
    Formula *formula = formula_compile(test.statement, &scope, reader->error);
    if (!formula)
        return false;
    size_t kept = 0;
    for (size_t k = 0; k < selection->count; k++) {
        double at[3], holds = 0;
        mesh_face_centre(reader->session->mesh, selection->faces[k], at);
        formula_evaluate(formula, &(FormulaInput){.array = {at, at + 1, at + 2}}, 1, &holds);
        if (holds != 0)
            selection->faces[kept++] = selection->faces[k];
    }
    selection->count = kept;
    formula_destroy(formula);
    return true;
}

static bool refuse_statement(const Reader *reader, const char *name)
{
    Suggestion suggestion = {.word = name};
    const BoundaryInfo *info = NULL;
    for (int kind = 0; (info = boundary_kind_at(reader->session->models, kind)); kind++) {
        Condition computed = condition_of_kind(info);
        computed.computed = true;
        if (boundary_value_index(info, name) >= 0)
            return reader_fail(reader,
                               "no face of this boundary takes a statement for %s; give "
                               "their rows the lower-case letters of the condition, such as '%s'",
                               name, row_from_condition(&computed, (FaceRef){-1, -1}).letters);
        for (int k = 0; info->variables[k]; k++)
            suggestion_consider(&suggestion, info->variables[k], strlen(info->variables[k]));
    }
    suggestion_consider(&suggestion, "faces", strlen("faces"));
    reader_fail(reader, "a boundary has no entry '%s'", name);
    return suggestion_append(&suggestion, "use faces, code, where, or a value such as UX or TEMP",
                             reader->error);
}

/* A statement goes to the velocity or the temperature by its variable, to a scalar by a prefix. */
static bool read_boundary_statement(Reader *reader, const Selection *selection, const char *line)
{
    Session *session = reader->session;
    const int scalar = entry_take_scalar(&line);
    const int first = scalar < 0 ? FIELD_VELOCITY : scalar;
    const int last = scalar < 0 ? FIELD_TEMPERATURE : scalar;
    char name[FORMULA_NAME_SIZE];
    if (!formula_target(line, name))
        return reader_fail(reader, "this is not an entry of a boundary; write NAME = value");
    bool used = false;
    for (size_t k = 0; k < selection->count; k++)
        for (int field = first; field <= last; field++) {
            const FaceRef face = selection->faces[k];
            Condition condition = *session_condition(session, field, face.element, face.face);
            const int index =
                condition.computed ? boundary_value_index(condition_info(&condition), name) : -1;
            if (index < 0)
                continue;
            condition.values[index] = reader_statement(reader, line);
            session_replace_condition(session, field, face, &condition);
            used = true;
        }
    return used || refuse_statement(reader, name);
}

static bool read_boundary_entries(Reader *reader, Selection *selection)
{
    bool stated = false;
    for (const char *line; (line = entry_take(reader));) {
        const char *list = entry_after_key(line, "faces"), *letters = entry_after_key(line, "code");
        const char *test = entry_after_key(line, "where");
        if (list) {
            if (!list_faces(reader, selection, list))
                return false;
            continue;
        }
        close_selection(reader->session, selection);
        if (stated && (letters || test))
            return reader_fail(reader,
                               "the faces are chosen before the statements; move this line up");
        stated = !letters && !test;
        if (letters)
            keep_lettered(reader->session, selection, letters);
        if ((test && !keep_placed(reader, selection, test)) ||
            (stated && !read_boundary_statement(reader, selection, line)))
            return false;
        if (selection->count == 0)
            return reader_fail(reader, "no face of the boundary is left; check this line");
    }
    return true;
}

bool read_boundary_block(Reader *reader, char *name)
{
    Session *session = reader->session;
    Selection selection = {0};
    const bool read = read_boundary_entries(reader, &selection);
    close_selection(session, &selection);
    for (size_t k = 0; *name && k < selection.count; k++)
        for (int field = 0; field < MAX_FIELDS; field++) {
            const FaceRef face = selection.faces[k];
            if (face.element >= session->fields[field].element_count)
                continue;
            Condition condition = *session_condition(session, field, face.element, face.face);
            condition.name = name;
            session_replace_condition(session, field, face, &condition);
        }
    free(selection.faces);
    return read;
}
