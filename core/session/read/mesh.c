#include "session/read/mesh.h"

#include <string.h>

#include "base/memory.h"
#include "session/conditions.h"
#include "session/read/re2.h"
#include "session/row.h"

static bool read_element(Reader *reader, int index)
{
    Mesh *mesh = reader->session->mesh;
    Element *element = &mesh->elements[index];
    const char *title = reader_take(reader, "the last element");
    if (!title)
        return false;
    if (!text_is_letter(*text_skip_blanks(title)))
        return reader_expected(reader, "the title of the next element");
    element->line = reader->line;
    const char *group = text_find(title, "GROUP"), *tag = strchr(title, '[');
    FreeValues number = {.at = group ? text_skip_blanks(group + strlen("GROUP")) : ""};
    if (!free_integer(&number, &element->group) && text_scan_number(number.at, &(double){0}))
        return reader_expected(reader, "a whole number for the element's group");
    if (!reader_end_values(reader, number))
        return false;
    if (tag)
        snprintf(reader->session->record->tags[index], ELEMENT_TAG_SIZE, "%.*s",
                 (int)strcspn(tag + 1, "]"), tag + 1);
    for (int first = 1; first < 1 << mesh->dim; first += 4)
        for (int axis = 0; axis < mesh->dim; axis++) {
            double values[4];
            if (!reader_numbers(reader, "a coordinate of each of four corners", 4, values))
                return false;
            for (int k = 0; k < 4; k++)
                element->corner[mesh_corner_from_number(first + k)][axis] = values[k];
        }
    return true;
}

static bool read_curves(Reader *reader)
{
    Mesh *mesh = reader->session->mesh;
    int count = 0;
    if (!reader_title(reader, "curve") || !reader_count(reader, "the number of curves", &count))
        return false;
    for (int k = 0; k < count; k++) {
        const char *line = reader_take(reader, "the last curved side");
        if (!line)
            return false;
        Row row = {0};
        int place[2];
        const char *rest = row_scan(line, 0, curve_layout(mesh->element_count), place, row.numbers);
        if (!rest || text_name_length(rest) != 1)
            return reader_expected(reader, "a curved side: edge, element, five numbers, a letter");
        row.letters[0] = *rest;
        if (!row_add_curve(mesh, place[1], place[0], &row, reader->line, reader->error))
            return false;
    }
    return true;
}

/* A row has at most three letters together. */
static bool is_row(const char *line)
{
    int run = 0;
    for (; line && *line && *line != '!' && run <= 3; line++)
        run = text_is_letter(*line) ? run + 1 : 0;
    return line && run <= 3;
}

static bool is_statement(const char *line)
{
    return line && line[strcspn(line, "=!")] == '=';
}

static bool scan_row(Reader *reader, Row *row)
{
    const char *line = reader_take(reader, "a boundary condition");
    if (is_statement(line))
        return reader_fail(reader, "a statement must follow a row with lower-case letters, such as "
                                   "'v' or 't'; change the letters of the row above");
    const char *at = text_skip_blanks(line);
    if (*at == '+' || *at == '-')
        row->flag = *at++;
    at = text_skip_blanks(at);
    int count = 0, place[2];
    while (count < 3 && text_is_letter(*at))
        row->letters[count++] = *at++;
    /* Within its columns a code may go on in other characters, as t01 does. */
    while (count > 0 && count < 3 && at - line < 4 && *at > ' ' && *at != ',')
        row->letters[count++] = *at++;
    if (!*at && count > 0)
        return true;
    const RowLayout layout = boundary_layout(reader->session->mesh->element_count);
    /* Within its columns, nothing but blanks comes between the letters and column 5. */
    const bool aligned = at - line <= 4 ? text_skip_blanks(at) - line >= 4 : count == 0;
    const char *rest = row_scan(line, aligned ? 4 : 0, layout, place, row->numbers);
    return (rest && (!*rest || *rest == '!')) ||
           reader_expected(reader, "a boundary condition: letters, element, face, five numbers");
}

/* Old files give a lower-case row its statements on the lines after it. PRENEK asked for a normal
 * traction where the condition takes a pressure; `converted` receives the rewritten statement. */
static bool read_inline_statements(Reader *reader, Condition *condition, char **converted)
{
    while (condition->computed && is_statement(reader_peek(reader))) {
        Value value = reader_statement(reader, reader_take(reader, "a statement"));
        char name[FORMULA_NAME_SIZE];
        formula_target(value.statement, name);
        int index = boundary_value_index(condition_info(condition), name);
        if (index < 0 && text_starts_with(value.statement, "TRN") && !*converted) {
            const char *traction = strchr(value.statement, '=') + 1;
            *converted = string_format("PA = -(%.*s)", (int)strcspn(traction, "!"), traction);
            value.statement = *converted;
            index = boundary_value_index(condition_info(condition), "PA");
        }
        const BoundaryInfo *info = condition_info(condition);
        if (index < 0) {
            reader_fail(reader, "a %s boundary has no value '%s'; assign to", info->name, name);
            for (int k = 0; info->variables[k]; k++)
                error_append(reader->error, "%s %s", k ? " or" : "", info->variables[k]);
            return false;
        }
        if (condition->values[index].statement)
            return reader_fail(reader, "%s is set twice for this face; keep one statement", name);
        condition->values[index] = value;
        /* These counted the lines, which are not written back in this place. */
        const int counter = info->paired ? 3 : 0;
        condition->spare[counter] = condition->spare[counter + 1] = 0;
    }
    return true;
}

static bool read_face(Reader *reader, int field, FaceRef face)
{
    Session *session = reader->session;
    Row row = {0};
    if (!scan_row(reader, &row))
        return false;
    FieldFace *entry = &session->fields[field].faces[session_face_index(session, face)];
    entry->line = (int)reader->line;
    Condition condition =
        row_to_condition(&row, session->models, session->mesh, field, face, &entry->partner);
    char *converted = NULL;
    const bool done = read_inline_statements(reader, &condition, &converted);
    entry->condition = session_share_condition(session, field, &condition);
    free(converted);
    return done;
}

static bool read_block(Reader *reader, int field)
{
    Session *session = reader->session;
    const int sides = 2 * session->mesh->dim, all = session->mesh->element_count;
    const long title = reader->line;
    long rows = 0;
    for (; is_row(reader_peek(reader)) || is_statement(reader_peek(reader)); rows++) {
        if (rows == 0)
            session_open_field(session, field, all);
        const FaceRef face = {(int)(rows / sides), mesh_face_from_number((int)(rows % sides) + 1)};
        if (face.element == all) {
            reader_take(reader, "a row");
            return reader_fail(reader,
                               "the block that begins on line %ld has more rows than the "
                               "mesh has faces, %ld; remove those too many",
                               title, rows);
        }
        if (!read_face(reader, field, face))
            return false;
    }
    session->fields[field].element_count = (int)(rows / sides);
    if (!reader_peek(reader))
        return reader_take(reader, "the end of the boundary conditions") != NULL;
    if (rows == 0 || rows == (long)all * sides ||
        rows == (long)session->fluid_element_count * sides)
        return true;
    return reader_fail(reader,
                       "the block that begins on line %ld ends here, after %ld rows; it "
                       "needs one for each of the %ld faces, interior ones too",
                       title, rows, (long)all * sides);
}

static bool read_boundaries(Reader *reader)
{
    if (!reader_title(reader, "boundary"))
        return false;
    for (int field = 0; reader_peek(reader) && text_find(reader_peek(reader), "BOUNDARY");
         field++) {
        const char *title = reader_take(reader, "a title");
        if (field == FIELD_VELOCITY && text_find(title, "THERMAL"))
            field = FIELD_TEMPERATURE;
        if (field == MAX_FIELDS)
            return reader_fail(reader, "there are more than %d scalars; use fewer", MAX_SCALARS);
        if (!read_block(reader, field))
            return false;
    }
    return true;
}

static bool read_separate_mesh(Reader *reader, int dim, int count)
{
    Session *session = reader->session;
    char *path = string_format("%s.re2", session->stem);
    const int first_field = session->settings.flow ? FIELD_VELOCITY : FIELD_TEMPERATURE;
    const bool read = read_re2(session, path, first_field, reader->error);
    free(path);
    if (!read)
        return error_append(reader->error, " (line %ld of %s asks for this mesh)", reader->line,
                            session->path);
    if (session->mesh->dim != dim || session->mesh->element_count != count)
        return reader_fail(reader,
                           "%d elements in %d-D are announced, but %s has %d in %d-D; check "
                           "that the two files belong together",
                           count, dim, session->mesh->path, session->mesh->element_count,
                           session->mesh->dim);
    return true;
}

bool read_mesh(Reader *reader, int dim)
{
    Session *session = reader->session;
    const char *what = "the numbers of elements, dimensions and fluid elements";
    FreeValues values = {.at = reader_title(reader, "mesh") ? reader_take(reader, what) : NULL};
    if (!values.at)
        return false;
    int count = 0, mesh_dim = 0, fluid = 0;
    if (!free_integer(&values, &count) || !free_integer(&values, &mesh_dim) ||
        !free_integer(&values, &fluid) || abs(fluid) > abs(count))
        return reader_expected(reader, what);
    if (!reader_end_values(reader, values))
        return false;
    if (count == 0 && !reader->unfinished)
        return reader_fail(reader, "the session has no elements yet; build its mesh with pre");
    if (mesh_dim < 0)
        return reader_fail(reader,
                           "a negative dimension asks for a mesh from a .box file, which is "
                           "not supported; write the mesh out with genbox");
    if (mesh_dim != dim)
        return reader_fail(reader, "the mesh is %d-D but the heading says %d-D; make them agree",
                           mesh_dim, dim);
    if (count < 0)
        return read_separate_mesh(reader, dim, -count);
    if ((long)count * (dim == 2 ? 3 : 7) > reader->text->line_count - reader->line)
        return reader_fail(reader,
                           "%d elements are more than the file holds; it is cut off, or "
                           "this count is wrong",
                           count);
    session->mesh = mesh_create(dim, count);
    session->mesh->path = string_copy(session->path);
    session->fluid_element_count = abs(fluid);
    session->record->tag_count = count;
    session->record->tags = memory_zeroed((size_t)count, ELEMENT_TAG_SIZE);
    for (int element = 0; element < count; element++)
        if (!read_element(reader, element))
            return false;
    return read_curves(reader) && read_boundaries(reader);
}
