/* An outline is a .rea with an empty mesh, and then lines for what belongs to elements and faces.
 */
#include "session/edit/outline.h"

#include <string.h>

#include "base/memory.h"
#include "base/text_number.h"
#include "session/conditions.h"
#include "session/forms.h"
#include "session/read/read.h"
#include "session/record.h"
#include "session/row.h"
#include "session/traits.h"
#include "session/write/write.h"

/* Writing -------------------------------------------------------------------------------------- */

static void print_settings(const Session *session, FILE *stream)
{
    Session *bare = NEW(Session);
    *bare = *session;
    bare->mesh = mesh_create(session->mesh->dim, 0);
    bare->fluid_element_count = bare->restart_count = bare->surface_count = 0;
    for (int field = 0; field < MAX_FIELDS; field++)
        bare->fields[field].element_count = 0;
    session_print(bare, stream);
    mesh_destroy(bare->mesh);
    free(bare);
}

static void print_groups(const Session *session, FILE *stream)
{
    const int count = session->mesh->element_count;
    fprintf(stream, "elements %d %d\n", count, session->fluid_element_count);
    for (int first = 0, end = 1; first < count; first = end++) {
        const int group = session_group(session, first);
        while (end < count && session_group(session, end) == group)
            end++;
        if (group != 0)
            fprintf(stream, "group %d %d %d\n", first + 1, end, group);
    }
}

static void print_conditions(const Session *session, int field, FILE *stream)
{
    const Field *owner = &session->fields[field];
    fprintf(stream, "field %d %d\n", field + 1, owner->element_count);
    for (int element = 0; element < owner->element_count; element++)
        for (int face = 0; face < 2 * session->mesh->dim; face++) {
            const Condition *condition = session_condition(session, field, element, face);
            const char *letters =
                condition->kind == BOUNDARY_OTHER ? "?" : condition_info(condition)->letters;
            if (condition->kind != BOUNDARY_INTERIOR || condition->name)
                fprintf(stream, "face %d %d %s %s\n", element + 1, mesh_face_number(face), letters,
                        condition->name ? condition->name : "");
        }
}

static void print_object(const Surface *object, FILE *stream)
{
    fprintf(stream, "object %s\n", object->name ? object->name : "");
    for (const FaceRef *face = object->faces; face < object->faces + object->face_count; face++)
        fprintf(stream, "member %d %d\n", face->element + 1, mesh_face_number(face->face));
}

static bool mentions(const Value *value, const char *name)
{
    return value->statement && text_find(value->statement, name);
}

/* A waveform at an inlet can be long, and no result is derived from it. */
static bool gives_properties(const Session *session, const char *table)
{
    bool used = false;
    for (int k = 0; k < session->constant_count; k++)
        used |= mentions(&session->constants[k].value, table);
    for (int k = 0; k < session->material_count; k++)
        used |= mentions(&session->materials[k].diffusivity, table) ||
                mentions(&session->materials[k].capacity, table);
    for (int k = 0; k < session->record->trait_count; k++)
        used |= mentions(&session->record->traits[k].value, table);
    return used;
}

static void print_table(const Form *form, FILE *stream)
{
    const TableRows *rows = &form->rows;
    fprintf(stream, "table %d %d %s\n", rows->count, rows->modes, form->name);
    for (int k = 0; k < rows->count; k++)
        fprintf(stream, "%.17g %.17g\n", rows->x[k], rows->y[k]);
}

char *outline_format(const Session *session)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    if (!stream)
        return NULL;
    print_settings(session, stream);
    print_groups(session, stream);
    for (int field = FIELD_VELOCITY; field <= FIELD_TEMPERATURE; field++)
        print_conditions(session, field, stream);
    for (int k = 0; k < session->surface_count; k++)
        print_object(&session->surfaces[k], stream);
    for (const Form *form = session->forms; form < session->forms + session->form_count; form++)
        if (form->table && gives_properties(session, form->name))
            print_table(form, stream);
    const bool failed = ferror(stream);
    if (fclose(stream) == 0 && !failed)
        return text;
    free(text);
    return NULL;
}

/* Reading -------------------------------------------------------------------------------------- */

typedef struct {
    Session *session;
    const Text *text;
    long line, end;    /* the next line, and the one past the last */
    FreeValues values; /* what is left of the line in hand */
    int element_count;
    int field; /* that faces belong to, or -1 */
} Parser;

static bool take_integer(Parser *parser, int minimum, int maximum, int *value)
{
    return free_integer(&parser->values, value) && *value >= minimum && *value <= maximum;
}

static bool take_face(Parser *parser, int element_count, FaceRef *face)
{
    int element = 0, number = 0;
    if (!take_integer(parser, 1, element_count, &element) ||
        !take_integer(parser, 1, 2 * parser->session->mesh->dim, &number))
        return false;
    *face = (FaceRef){element - 1, mesh_face_from_number(number)};
    return true;
}

static bool read_elements(Parser *parser)
{
    Session *session = parser->session;
    int count = 0;
    return take_integer(parser, parser->element_count, parser->element_count, &count) &&
           take_integer(parser, 0, count, &session->fluid_element_count);
}

static bool read_group(Parser *parser)
{
    int first = 0, last = 0, group = 0;
    if (!take_integer(parser, 1, parser->element_count, &first) ||
        !take_integer(parser, first, parser->element_count, &last) ||
        !free_integer(&parser->values, &group))
        return false;
    for (int element = first - 1; element < last; element++)
        parser->session->mesh->elements[element].group = group;
    return true;
}

static bool read_field(Parser *parser)
{
    int number = 0, count = 0;
    if (!take_integer(parser, 1, MAX_FIELDS, &number) ||
        !take_integer(parser, 0, parser->element_count, &count))
        return false;
    parser->field = number - 1;
    if (count > 0)
        session_open_field(parser->session, parser->field, count);
    return true;
}

static bool read_face(Parser *parser)
{
    FaceRef face;
    if (parser->field < 0 ||
        !take_face(parser, parser->session->fields[parser->field].element_count, &face))
        return false;
    const char *letters = text_skip_blanks(parser->values.at);
    const size_t length = strcspn(letters, " ");
    const char *name = text_skip_blanks(letters + length);
    Condition condition = condition_of_letters(
        parser->session->models, phrase_format("%.*s", (int)length, letters).text, parser->field);
    condition.name = *name ? (char *)name : NULL;
    session_replace_condition(parser->session, parser->field, face, &condition);
    return true;
}

static bool read_object(Parser *parser)
{
    Session *session = parser->session;
    session->surfaces =
        memory_grow(session->surfaces, (size_t)session->surface_count, sizeof(Surface));
    session->surfaces[session->surface_count++].name =
        string_copy(text_skip_blanks(parser->values.at));
    return true;
}

static bool read_member(Parser *parser)
{
    const Session *session = parser->session;
    FaceRef face;
    if (session->surface_count == 0 || !take_face(parser, parser->element_count, &face))
        return false;
    Surface *object = &session->surfaces[session->surface_count - 1];
    object->faces = memory_grow(object->faces, (size_t)object->face_count, sizeof face);
    object->faces[object->face_count++] = face;
    return true;
}

static bool read_table(Parser *parser)
{
    int count = 0, modes = 0;
    if (!take_integer(parser, 2, (int)(parser->end - parser->line), &count) ||
        !take_integer(parser, 0, MAX_MODES, &modes))
        return false;
    Form *form =
        session_find_form(parser->session, FORM_TABLE, text_skip_blanks(parser->values.at));
    if (!form || form->rows.count > 0)
        return false;
    TableRows *rows = &form->rows;
    rows->x = NEW_ARRAY(double, count);
    rows->y = NEW_ARRAY(double, count);
    rows->modes = modes;
    for (; rows->count < count; rows->count++) {
        const int k = rows->count;
        FreeValues values = {.at = parser->text->lines[parser->line++]};
        if (!free_number(&values, &rows->x[k]) || !free_number(&values, &rows->y[k]) ||
            (k > 0 && rows->x[k] <= rows->x[k - 1]))
            return false;
    }
    return true;
}

/* A later version may add other words. */
static bool read_line(Parser *parser)
{
    static const struct {
        const char *word;
        bool (*read)(Parser *parser);
    } kinds[] = {{"face", read_face},   {"member", read_member},     {"group", read_group},
                 {"field", read_field}, {"elements", read_elements}, {"object", read_object},
                 {"table", read_table}};
    const char *line = parser->text->lines[parser->line++];
    const size_t length = strcspn(line, " ");
    parser->values = (FreeValues){.at = line + length};
    for (int k = 0; k < COUNT_OF(kinds); k++)
        if (text_span_equal(line, length, kinds[k].word))
            return kinds[k].read(parser);
    return true;
}

Session *outline_parse(const Text *text, const ModelDescriptions *models, long first, long end,
                       int element_count, Error *error)
{
    Text settings = {.path = text->path, .lines = text->lines + first};
    for (bool ended = false; !ended && first + settings.line_count < end;)
        ended = strcmp(settings.lines[settings.line_count++], "[end]") == 0;
    Session *session = session_parse(text->path, models, &settings, error);
    if (!session)
        return NULL;
    Parser parser = {session, text, first + settings.line_count, end, {0}, element_count, -1};
    bool ok = session->mesh->element_count == 0;
    if (ok) {
        Mesh *empty = session->mesh;
        session->mesh = mesh_create(empty->dim, element_count);
        mesh_destroy(empty);
    }
    while (ok && parser.line < end)
        ok = read_line(&parser);
    if (ok)
        return session;
    session_destroy(session);
    error_input(error, text->path, parser.line,
                "this line is damaged; restore the file from a copy, or solve the session again");
    return NULL;
}
