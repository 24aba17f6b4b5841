#include "session/read/output.h"

#include <string.h>

#include "base/memory.h"
#include "session/notes.h"
#include "session/read/restart.h"

/* The element number touches the index before it from 10000 on. */
static bool scan_history_numbers(const char *at, int numbers[4], FreeValues *values)
{
    *values = (FreeValues){.at = at};
    int count = 0;
    while (count < 4 && free_integer(values, &numbers[count]))
        count++;
    if (count == 3 && numbers[2] >= 110000) {
        numbers[3] = numbers[2] % 100000;
        numbers[2] /= 100000;
        count++;
    }
    return count == 4;
}

/* Puts each letter of a code that has left its columns where it belongs. */
static void arrange_history_code(char *code, const char *line, const char *kind)
{
    int force = 0, scalar = 5;
    for (; line < kind; line++) {
        const char letter = text_upper(*line), *places = "UVWPTXYZ Q";
        const char *known = text_is_blank(letter) ? NULL : strchr(places, letter);
        if (known)
            code[(known - places) % 5] = letter;
        else if (letter == 'F' && force < 3)
            code[force++] = letter;
        else if (text_is_digit(letter) && scalar < 9)
            code[scalar++] = letter;
    }
}

static bool read_history_point(Reader *reader, HistoryPoint *point)
{
    const char *line = reader_take(reader, "the last history point"), *kind = line;
    if (!line)
        return false;
    int numbers[4] = {0};
    FreeValues values = {0};
    while (*kind && !(strchr("HPIhpi", *kind) && scan_history_numbers(kind + 1, numbers, &values)))
        kind++;
    if (!*kind)
        return reader_expected(reader, "a history point such as \" UV P     H   2  2  1  4\"");
    if (!reader_end_values(reader, values))
        return false;
    memset(point->code, ' ', sizeof point->code - 1);
    if (kind - line == 10 && *line == ' ' && !memchr(line, '\t', 10))
        memcpy(point->code, line + 1, 9);
    else
        arrange_history_code(point->code, line, kind);
    const char letter = point->code[9] = text_upper(*kind);
    point->kind = letter == 'H'   ? HISTORY_NODE
                  : letter == 'P' ? HISTORY_PARTICLE
                                  : HISTORY_INTEGRAL;
    for (int k = 0; k < 9; k++) {
        const char mark = point->code[k];
        if (mark > '0' && mark <= '9')
            point->fields.scalars |= (uint64_t)1 << (mark - '1');
        else if (mark != ' ')
            choose_fields(&point->fields, (char[]){mark, '\0'}, 1);
    }
    for (int k = 0; k < 3; k++)
        point->node[k] = numbers[k] - 1;
    point->element = numbers[3] - 1;
    point->line = reader->line;
    return true;
}

static bool read_history(Reader *reader)
{
    Session *session = reader->session;
    int count = 0;
    if (!reader_title(reader, "history") ||
        !reader_count(reader, "the number of history points", &count))
        return false;
    while (session->history_count < count) {
        session->history =
            memory_grow(session->history, (size_t)session->history_count, sizeof(HistoryPoint));
        if (!read_history_point(reader, &session->history[session->history_count++]))
            return false;
    }
    return true;
}

/* Returns the rest of the line, or NULL. */
static const char *read_output_switch(Reader *reader, bool *value)
{
    FreeValues values = {.at = reader_take(reader, "the last output switch")};
    if (values.at && (free_logical(&values, value) || reader_expected(reader, "T or F for output")))
        return text_skip_blanks(values.at);
    return NULL;
}

static bool read_dumped_fields(Reader *reader)
{
    FieldChoice *output = &reader->session->output;
    Record *record = reader->session->record;
    bool *switches[] = {&output->coordinates, &output->velocity, &output->pressure,
                        &output->temperature, &record->output_gradient};
    if (!reader_title(reader, "output") || !reader_skip_count(reader, "the number of outputs"))
        return false;
    for (int k = 0; k < COUNT_OF(switches); k++)
        if (!read_output_switch(reader, switches[k]))
            return false;
    int count = 0;
    if (!reader_count(reader, "the number of scalars to output", &count))
        return false;
    if (count > MAX_SCALARS)
        return reader_fail(reader, "there are more than %d scalars; use fewer", MAX_SCALARS);
    for (int k = 0; k < count; k++) {
        bool wanted = false;
        const char *name = read_output_switch(reader, &wanted);
        if (!name)
            return false;
        output->scalars |= (uint64_t)wanted << k;
        string_list_add(&record->output_scalar_names, string_copy(name));
    }
    return true;
}

static bool read_surface(Reader *reader, Surface *surface)
{
    const Mesh *mesh = reader->session->mesh;
    const size_t name_column = 43;
    int count = 0;
    if (!reader_count(reader, "the number of faces of an object", &count))
        return false;
    const char *line = reader->text->lines[reader->line - 1];
    const char *name = strlen(line) > name_column ? line + name_column : "";
    surface->name = text_trimmed_copy(name, strlen(name));
    surface->faces = NEW_ARRAY(FaceRef, count);
    while (surface->face_count < count) {
        FreeValues values = {.at = reader_take(reader, "the last face of an object")};
        int element = 0, face = 0;
        if (!values.at)
            return false;
        if (!free_integer(&values, &element) || !free_integer(&values, &face) || element < 1 ||
            element > mesh->element_count || face < 1 || face > 2 * mesh->dim)
            return reader_expected(reader, "an element of the mesh and one of its faces");
        if (!reader_end_values(reader, values))
            return false;
        surface->faces[surface->face_count++] = (FaceRef){element - 1, mesh_face_from_number(face)};
    }
    return true;
}

static bool at_own_section(const Reader *reader)
{
    return !reader_peek(reader) || text_find(reader_peek(reader), OWN_HEADING);
}

static bool read_objects(Reader *reader)
{
    Session *session = reader->session;
    if (!reader_peek(reader))
        session_remark(session,
                       phrase_format("%s:%ld: the file ends with no section of objects, as Nek5000 "
                                     "allows; check that it is not cut off",
                                     reader->text->path, reader->line));
    if (at_own_section(reader))
        return true;
    int count = 0;
    if (!reader_title(reader, "object") || !reader_count(reader, "the number of objects", &count))
        return false;
    while (session->surface_count < count) {
        session->surfaces =
            memory_grow(session->surfaces, (size_t)session->surface_count, sizeof(Surface));
        if (!read_surface(reader, &session->surfaces[session->surface_count++]))
            return false;
    }
    /* The counts of volume, edge and point objects, and whatever follows them. */
    StringList *tail = &session->record->tail;
    while (!at_own_section(reader) || (tail->count < 3 && !reader_peek(reader))) {
        const char *line = reader_take(reader, "the last count of objects");
        if (!line)
            return false;
        if (*text_skip_blanks(line) == '[')
            return reader_fail(reader,
                               "this block needs a heading; put the line \"***** %s *****"
                               " VERSION %d\" before it",
                               OWN_HEADING, OWN_VERSION);
        if (!reader_peek(reader) && text_ends_within(reader->text, "***** " OWN_HEADING))
            return reader_expected(reader, "the heading of the section " OWN_HEADING);
        string_list_add(tail, string_copy(line));
    }
    return true;
}

bool read_output(Reader *reader)
{
    return read_history(reader) && read_dumped_fields(reader) && read_objects(reader);
}
