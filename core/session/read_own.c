/* Our own section, after the classic ones: named constants, probes, and named boundaries with their
 * statements. docs/session.md defines it. Files of every released version must go on reading. */
#include <string.h>

#include "base/memory.h"
#include "session/forms.h"
#include "session/reader.h"
#include "session/releases.h"
#include "session/row.h"
#include "session/traits.h"

static bool is_comment(const char *text)
{
    return *text == '#' || *text == '!';
}

static bool is_finished(const char *text)
{
    text = text_skip_blanks(text);
    return !*text || is_comment(text);
}

/* Takes the next line of the block, keeping comments aside. NULL where the block ends. */
static const char *take_entry(Reader *reader)
{
    while (reader_peek(reader) && *text_skip_blanks(reader_peek(reader)) != '[') {
        const char *line = text_skip_blanks(reader_take(reader, "an entry"));
        if (!is_comment(line))
            return line;
        string_list_add(&reader->session->record->comments, string_copy(line));
    }
    return NULL;
}

/* What follows "key =", or NULL. */
static const char *after_key(const char *line, const char *key)
{
    const size_t length = text_name_length(line);
    const char *sign = text_skip_blanks(line + length);
    return text_span_equal(line, length, key) && *sign == '=' ? text_skip_blanks(sign + 1) : NULL;
}

static bool read_constant(Reader *reader, const char *line)
{
    Session *session = reader->session;
    char name[FORMULA_NAME_SIZE];
    if (!formula_target(line, name) || !after_key(line, name))
        return reader_fail(reader, "this is not a constant; write NAME = value");
    if (formula_name_is_reserved(name) || parameter_named(name) ||
        switch_named(name, strlen(name)) >= 0 || session_find_constant(session, name) >= 0)
        return reader_fail(reader,
                           "the name %s is taken by a variable, parameter, switch or "
                           "constant; choose another",
                           name);
    NamedConstant constant = {string_copy(name), reader_statement(reader, line)};
    constant.value.statement = string_copy(constant.value.statement);
    session->constants =
        memory_grow(session->constants, (size_t)session->constant_count, sizeof constant);
    session->constants[session->constant_count++] = constant;
    return true;
}

static bool read_option(Reader *reader, const char *line)
{
    Session *session = reader->session;
    char name[FORMULA_NAME_SIZE];
    const char *text = formula_target(line, name) ? after_key(line, name) : NULL;
    if (!text)
        return reader_fail(reader, "this is not an option; write NAME = value");
    const int index = switch_named(name, strlen(name));
    Parameter *number = record_named_number(session->record, name);
    if (!number && index < FIRST_OPTION) {
        reader_fail(reader, "there is no option %s; use", name);
        for (int k = FIRST_OPTION; k < SWITCH_COUNT; k++)
            error_append(reader->error, " %s,", switch_info(k)->name);
        return error_append(reader->error, " AVGSTART, or a scalar's CONDUCT10 or RHOCP10");
    }
    char *word = text_trimmed_copy(text, strcspn(text, "#!"));
    const char *end = number ? text_scan_fraction(word, &number->value) : NULL;
    const bool read =
        number ? end && !*end : switch_from_text(word, &session->record->switches[index].value);
    free(word);
    *(number ? &number->line : &session->record->switches[index].line) = reader->line;
    settings_derive(&session->settings, session->record);
    return read || reader_fail(reader, "%s cannot have this value; give it %s", name,
                               number ? "a number" : "T or F");
}

/* The coordinates of a point, and nothing more. */
static bool scan_point(const char *at, int dim, double *position)
{
    for (int axis = 0; at && axis < dim; axis++)
        if ((at = text_scan_fraction(at + strspn(at, " \t,"), &position[axis])) &&
            !strchr(" \t,#!", *at))
            at = NULL;
    return at && is_finished(at);
}

static bool read_integral(Reader *reader, const char *line)
{
    Session *session = reader->session;
    const size_t length = strcspn(line, "=#!");
    Integral integral = {.line = reader->line};
    if (length == 0 || (line[length] == '=' &&
                        !scan_point(line + length + 1, session->mesh->dim, integral.centre)))
        return reader_fail(reader,
                           "this is not an integral; write the NAME of a boundary, or "
                           "NAME = x, y%s with the centre for its torque",
                           session->mesh->dim == 3 ? ", z" : "");
    integral.name = text_trimmed_copy(line, length);
    session->integrals =
        memory_grow(session->integrals, (size_t)session->integral_count, sizeof integral);
    session->integrals[session->integral_count++] = integral;
    return true;
}

static bool read_probe(Reader *reader, const char *line)
{
    Session *session = reader->session;
    const int dim = session->mesh->dim;
    const size_t length = strcspn(line, " \t=");
    const char *at = text_skip_blanks(line + length);
    Probe probe = {.line = reader->line};
    if (length == 0 || *at != '=' || !scan_point(at + 1, dim, probe.position))
        return reader_fail(reader,
                           "this is not a probe; write NAME = x, y%s with a name of one word",
                           dim == 3 ? ", z" : "");
    for (int k = 0; k < session->probe_count; k++)
        if (text_span_equal(line, length, session->probes[k].name))
            return reader_fail(reader, "line %ld has a probe of this name already; choose another",
                               session->probes[k].line);
    probe.name = text_trimmed_copy(line, length);
    session->probes = memory_grow(session->probes, (size_t)session->probe_count, sizeof probe);
    session->probes[session->probe_count++] = probe;
    return true;
}

static bool read_release(Reader *reader, const char *line)
{
    char *name = text_trimmed_copy(line, text_name_length(line));
    const char *text = after_key(line, name);
    const bool read =
        session_drop_release(reader->session, name)
            ? reader_fail(reader, "there are particles of this name already; choose another")
            : session_add_release(reader->session, name, text ? text : "", reader->line,
                                  reader->error) ||
                  error_locate(reader->error, reader->text->path, reader->line);
    free(name);
    return read;
}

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

static const char *scan_whole(const char *at, int *number)
{
    double value = 0;
    at = text_is_digit(*at) ? text_scan_number(at, &value) : NULL;
    return at && text_whole_number(value, number) ? at : NULL;
}

/* ELEMENT:FACE or FIRST-LAST:FACE, any number of them. */
static bool list_faces(Reader *reader, Selection *selection, const char *at)
{
    const Mesh *mesh = reader->session->mesh;
    if (selection->closed)
        return reader_fail(reader, "the faces come first in a boundary; move this line up");
    selection->begun = true;
    while (!is_finished(at += strspn(at, " \t,"))) {
        const char *item = at;
        int first = 0, face = 0;
        at = scan_whole(at, &first);
        int last = first;
        at = at && *at == '-' ? scan_whole(at + 1, &last) : at;
        at = at && *at == ':' ? scan_whole(at + 1, &face) : NULL;
        if (!at || first < 1 || last < first || last > mesh->element_count || face < 1 ||
            face > 2 * mesh->dim)
            return reader_fail(reader,
                               "'%.*s' names no faces of the mesh; write ELEMENT:FACE or "
                               "FIRST-LAST:FACE, with elements 1 to %d and faces 1 to %d",
                               (int)strcspn(item, " \t,"), item, mesh->element_count,
                               2 * mesh->dim);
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
    for (int kind = 0; kind < BOUNDARY_KIND_COUNT; kind++) {
        const BoundaryInfo *info = boundary_info((BoundaryKind)kind);
        const Condition computed = {.kind = (BoundaryKind)kind, .computed = true};
        if (boundary_value_index(computed.kind, name) >= 0)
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

/* Takes a prefix such as "scalar3:" off the line. Returns that scalar's field, or -1. */
static int take_scalar_prefix(const char **line)
{
    int scalar = 0;
    const char *colon = text_starts_with(*line, "scalar") ? scan_whole(*line + 6, &scalar) : NULL;
    if (!colon || *colon != ':' || scalar < 1 || scalar > MAX_SCALARS)
        return -1;
    *line = colon + 1;
    return FIELD_SCALAR + scalar - 1;
}

/* A statement goes to the velocity or the temperature by its variable, to a scalar by a prefix. */
static bool read_boundary_statement(Reader *reader, const Selection *selection, const char *line)
{
    Session *session = reader->session;
    const int scalar = take_scalar_prefix(&line);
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
            const int index = condition.computed ? boundary_value_index(condition.kind, name) : -1;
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
    for (const char *line; (line = take_entry(reader));) {
        const char *list = after_key(line, "faces"), *letters = after_key(line, "code");
        const char *test = after_key(line, "where");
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

static bool read_boundary(Reader *reader, char *name)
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

static Material *own_material(Reader *reader, int group, int field)
{
    Session *session = reader->session;
    for (int k = 0; k < session->material_count; k++) {
        Material *material = &session->materials[k];
        if (!material->packet && material->group == group && material->field == field)
            return material;
    }
    session->materials =
        memory_grow(session->materials, (size_t)session->material_count, sizeof(Material));
    session->materials[session->material_count] =
        (Material){group, field, .omitted = (1U << PROPERTY_COUNT) - 1, .line = reader->line};
    return &session->materials[session->material_count++];
}

static bool read_trait(Reader *reader, int group, int field, const char *name, const char *line)
{
    const Trait *old = session_find_trait(reader->session, group, field, trait_named(name));
    if (old)
        return reader_fail(reader, "%s is already set on line %ld; keep one statement", name,
                           old->value.line);
    Value value = reader_statement(reader, line);
    value.statement = string_copy(value.statement);
    session_set_trait(reader->session, group, field, trait_named(name), value);
    return true;
}

static bool read_property(Reader *reader, int group, const char *line)
{
    const int scalar = take_scalar_prefix(&line);
    char name[FORMULA_NAME_SIZE] = "";
    formula_target(line, name);
    if (trait_named(name) >= 0)
        return read_trait(reader, group, scalar < 0 ? FIELD_TEMPERATURE : scalar, name, line);
    for (int field = FIELD_TEMPERATURE; field >= (scalar < 0 ? 0 : FIELD_TEMPERATURE); field--)
        for (int k = 0; k < PROPERTY_COUNT; k++) {
            if (!text_equal(name, property_name(field, k)))
                continue;
            Material *material = own_material(reader, group, scalar < 0 ? field : scalar);
            Value *value = material_property(material, k);
            if (value->statement)
                return reader_fail(reader, "%s is already set on line %ld; keep one statement",
                                   name, value->line);
            *value = reader_statement(reader, line);
            value->statement = string_copy(value->statement);
            material->omitted &= ~(1U << k);
            return true;
        }
    return reader_fail(reader, "this is not a property; assign to VISCOS, DENSITY, CONDUCT, RHOCP "
                               "or QVOL, and for a scalar write, say, scalar1: CONDUCT = 0.1; "
                               "docs/tissue.md has further ones");
}

/* `name` is the number of a group, or empty for every group. */
static bool read_material(Reader *reader, const char *name)
{
    int group = EVERY_GROUP;
    FreeValues values = {.at = name};
    if (*name && (!free_integer(&values, &group) || *values.at))
        return reader_fail(reader, "a material is named by the number of its group; write, say, "
                                   "[material 1], or [material] for every group");
    for (const char *line; (line = take_entry(reader));)
        if (!read_property(reader, group, line))
            return false;
    return true;
}

static bool read_form(Reader *reader, FormKind kind, const char *name, size_t length)
{
    char *trimmed = text_trimmed_copy(name, length);
    Form *form = session_add_form(reader->session, kind, trimmed, reader->line, reader->error);
    free(trimmed);
    for (const char *line; form && (line = take_entry(reader));) {
        const Value entry = reader_statement(reader, line);
        if (!form_set(reader->session, form, &entry, reader->error))
            return false;
    }
    return form != NULL;
}

static void keep_block(Reader *reader)
{
    Record *record = reader->session->record;
    do
        keep_line(&record->unknown_lines, &record->unknown_line_count, reader);
    while (reader_peek(reader) && *text_skip_blanks(reader_peek(reader)) != '[' &&
           reader_take(reader, "an entry"));
}

/* `heading` is "[KIND]" or "[KIND NAME]". */
static bool read_block(Reader *reader, const char *heading, bool *ended)
{
    const char *kind = text_skip_blanks(heading + 1), *close = strrchr(heading, ']');
    const size_t length = text_name_length(kind);
    if (!close || length == 0 || !is_finished(close + 1))
        return reader_expected(reader, "the heading of a block, such as [constants]");
    const int form = form_kind_named(kind, length);
    if (form >= 0)
        return read_form(reader, (FormKind)form, kind + length, (size_t)(close - kind) - length);
    const bool material = text_span_equal(kind, length, "material");
    if (material || text_span_equal(kind, length, "boundary")) {
        char *name = text_trimmed_copy(kind + length, (size_t)(close - kind) - length);
        const bool read = material ? read_material(reader, name) : read_boundary(reader, name);
        free(name);
        return read;
    }
    static const struct {
        const char *kind;
        bool (*read_entry)(Reader *reader, const char *line);
    } lists[] = {{"constants", read_constant},
                 {"probes", read_probe},
                 {"particles", read_release},
                 {"options", read_option},
                 {"integrals", read_integral}};
    for (int k = 0; k < COUNT_OF(lists); k++) {
        if (!text_span_equal(kind, length, lists[k].kind))
            continue;
        for (const char *line; (line = take_entry(reader));)
            if (!lists[k].read_entry(reader, line))
                return false;
        return true;
    }
    if (!(*ended = text_span_equal(kind, length, "end")))
        keep_block(reader);
    return true;
}

bool read_own_section(Reader *reader)
{
    if (!reader_peek(reader))
        return true;
    const char *number = text_find(reader_take(reader, "a heading"), "VERSION");
    int version = 0;
    if (!number || !free_integer(&(FreeValues){.at = number + strlen("VERSION")}, &version))
        return reader_expected(reader, "the heading \"***** " OWN_HEADING " ***** VERSION 1\"");
    if (version < 1 || version > OWN_VERSION)
        return reader_fail(reader,
                           "this section has version %d, and this Lobatto reads up to %d; "
                           "use a newer one",
                           version, OWN_VERSION);
    if (take_entry(reader))
        return reader_expected(reader, "the heading of a block, such as [constants]");
    for (bool ended = false; !ended;) {
        if (!reader_peek(reader))
            return reader_fail(reader, "the file ends without the line [end]; add it, unless the "
                                       "file is cut off");
        if (!read_block(reader, text_skip_blanks(reader_take(reader, "a block")), &ended))
            return false;
    }
    if (take_entry(reader) || (reader_peek(reader) && reader_take(reader, "the end")))
        return reader_fail(reader, "this line comes after [end]; move it before, or remove it");
    return true;
}
