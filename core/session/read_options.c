/* The end of a classic .rea: restart, initial conditions, drive force, properties, history, output
 * and objects. */
#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "session/reader.h"

static const char separators[] = " \t,";

/* Letters such as U or XUP, or a scalar as P1, PS1 or S1. */
static bool choose_fields(FieldChoice *choice, const char *word, size_t length)
{
    const size_t letters = strspn(word, "XYZUVWPTSxyzuvwpts");
    int scalar = 0;
    if (letters < length) {
        if (letters == 0 || strspn(word, "PSps") != letters ||
            !free_integer(&(FreeValues){.at = word + letters}, &scalar) || scalar < 1 ||
            scalar > MAX_SCALARS)
            return false;
        choice->scalars |= (uint64_t)1 << (scalar - 1);
        return true;
    }
    for (size_t k = 0; k < length; k++) {
        const char letter = text_upper(word[k]);
        choice->coordinates |= letter >= 'X';
        choice->velocity |= letter >= 'U' && letter <= 'W';
        choice->pressure |= letter == 'P';
        choice->temperature |= letter == 'T';
        if (letter == 'S')
            return false;
    }
    return true;
}

/* Returns the end of the option, or NULL. */
static const char *scan_restart_option(Restart *restart, const char *at)
{
    const size_t length = strcspn(at, separators);
    if (text_starts_with(at, "TIME")) {
        at += strlen("TIME");
        restart->has_time = true;
        at = text_scan_fraction(at + strspn(at, " \t="), &restart->time);
        return at && strchr(separators, *at) && !(*at == ',' && text_is_digit(at[1])) ? at : NULL;
    }
    if (text_span_equal(at, length, "INT"))
        restart->interpolate = true;
    else if (choose_fields(&restart->fields, at, length))
        restart->everything = false;
    else if (!free_integer(&(FreeValues){.at = at}, &restart->dump) || restart->dump < 0)
        return NULL;
    return at + length;
}

const char *restart_options(const char *line, char **name)
{
    const char quote[2] = {*line};
    const bool quoted = *line == '"' || *line == '\'';
    const size_t length = strcspn(line += quoted, quoted ? quote : separators);
    if (name)
        *name = text_trimmed_copy(line, length);
    return line + length + (quoted && line[length]);
}

bool read_restart(Reader *reader, const char *text)
{
    if (text_find(text, "INITIAL CONDITIONS"))
        return reader_expected(reader, "the name of a file to restart from");
    Session *session = reader->session;
    session->restarts =
        memory_grow(session->restarts, (size_t)session->restart_count, sizeof(Restart));
    Restart *restart = &session->restarts[session->restart_count++];
    const char *at = text_skip_blanks(text);
    *restart = (Restart){.everything = true, .text = string_copy(at), .line = reader->line};
    char *given = NULL;
    at = restart_options(at, &given);
    if (!text_equal(given, "PRESOLVE") && !text_equal(given, "PRESOLV")) {
        char *name = string_format("%s%s", given, *path_extension(given) ? "" : ".fld");
        restart->path = path_beside(reader->session->path, name);
        free(name);
    }
    free(given);
    while (at += strspn(at, separators), *at && *at != '!' && *at != '#') {
        const char *option = at;
        if (!(at = scan_restart_option(restart, option)))
            return reader_fail(reader,
                               "'%.*s' is not a restart option; use X, U, P, T, TIME=value "
                               "or a dump's number, and put a file name with blanks in quotes",
                               (int)strcspn(option, " \t"), option);
    }
    if (restart->everything)
        restart->fields = (FieldChoice){true, true, true, true, ~(uint64_t)0};
    return true;
}

static bool read_restarts(Reader *reader)
{
    Session *session = reader->session;
    const char *line = reader_peek(reader);
    int count = 0;
    if (line && (text_find(line, "RESTART") || text_find(line, "PRESOLVE")) &&
        !reader_count(reader, "the number of restarts", &count))
        return false;
    while (session->restart_count < count) {
        line = reader_take(reader, "the last restart");
        if (!line || !read_restart(reader, line))
            return false;
    }
    return true;
}

static bool is_comment(const char *line)
{
    const char *start = text_skip_blanks(line);
    return !*start || text_upper(*line) == 'C' || strchr("!#*", *start) ||
           (text_upper(*start) == 'C' && text_name_length(start) == 1);
}

/* The initial conditions and the drive forces are lists of the same shape. */
typedef struct {
    const char *names[5]; /* three for the velocity, one for the temperature, and one more */
    int thermal_position; /* of the temperature's line; those of the scalars follow */
    const char *next;     /* a word of the title that ends the list */
    const char *remedy;
} StatementList;

static const StatementList initial_list = {
    {"UX", "UY", "UZ", "TEMP", "PS"}, 4, "DRIVE", "assign to UX, UY, UZ or TEMP"};
static const StatementList source_list = {
    {"FFX", "FFY", "FFZ", "QVOL", "FLOW"}, 3, "PROPERTY", "assign to FFX, FFY, FFZ or QVOL"};

/* The value that a statement on the line at `position` sets, or NULL. */
static Value *find_target(Session *session, const StatementList *list, const char *name,
                          int position)
{
    const bool initial = list == &initial_list;
    int index = 0, scalar = 0;
    while (index < COUNT_OF(list->names) && !text_equal(name, list->names[index]))
        index++;
    if (index == 4 && !initial)
        return &session->record->flow_statement;
    if (index == 4 || (index == 3 && position > list->thermal_position &&
                       position - list->thermal_position <= session->settings.scalar_count))
        scalar = position - list->thermal_position;
    else if (initial && text_starts_with(name, "PS"))
        free_integer(&(FreeValues){.at = name + 2}, &scalar);
    if ((index > 3 && scalar < 1) || scalar > MAX_SCALARS)
        return NULL;
    Field *field = &session->fields[index < 3 ? FIELD_VELOCITY : FIELD_TEMPERATURE + scalar];
    return (initial ? field->initial : field->source) + (index < 3 ? index : 0);
}

static Value owned_statement(const Reader *reader, const char *line)
{
    Value value = reader_statement(reader, line);
    value.statement = string_copy(value.statement);
    return value;
}

/* Reads up to the next title, so that a line added by hand needs no change of the count. */
static bool read_statements(Reader *reader, const StatementList *list)
{
    for (int position = 0;; position++) {
        const char *line = reader_peek(reader);
        if (line && (text_starts_with(text_skip_blanks(line), "***") ||
                     (!is_comment(line) && !strchr(line, '=') && text_find(line, list->next))))
            return true;
        if (!reader_take(reader, "the next section") || !line)
            return false;
        if (is_comment(line))
            continue;
        char name[FORMULA_NAME_SIZE];
        if (!formula_target(line, name))
            return reader_expected(reader, "a statement NAME = value, or a C in column 1");
        Value *target = find_target(reader->session, list, name, position);
        if (!target)
            return reader_fail(reader, "%s cannot be set here; %s", name, list->remedy);
        if (target->statement)
            return reader_fail(reader,
                               "%s is already set on line %ld; keep one statement, with "
                               "IF(condition, a, b) for a choice",
                               name, target->line);
        *target = owned_statement(reader, line);
    }
}

static bool read_ignored_count(Reader *reader, const char *what)
{
    const char *line = reader_take(reader, what);
    int count = 0;
    return line &&
           (free_integer(&(FreeValues){.at = line}, &count) || reader_expected(reader, what));
}

static bool read_material(Reader *reader, Material *material)
{
    const char *what = "the group, field and type of a packet of properties";
    FreeValues values = {.at = reader_take(reader, what)};
    int type = 0;
    if (!values.at)
        return false;
    if (!free_integer(&values, &material->group) || !free_integer(&values, &material->field) ||
        !free_integer(&values, &type) || material->field < 1 || material->field > MAX_FIELDS)
        return reader_expected(reader, what);
    material->field--;
    material->packet = true;
    material->line = reader->line;
    Value *targets[] = {&material->diffusivity, &material->capacity, &material->source};
    for (int k = 0; k < COUNT_OF(targets); k++) {
        if (reader->line == reader->text->line_count)
            return reader_take(reader, "the end of a packet of properties") != NULL;
        const char *line = reader->text->lines[reader->line++]; /* an unused one may be empty */
        if (free_number(&(FreeValues){.at = line}, &targets[k]->number) || is_comment(line))
            continue;
        if (!strchr(line, '='))
            return reader_expected(reader, "a property, as a number or a statement");
        *targets[k] = owned_statement(reader, line);
    }
    return true;
}

static bool read_materials(Reader *reader)
{
    Session *session = reader->session;
    int count = 0;
    if (!reader_title(reader, "property") ||
        !read_ignored_count(reader, "the number of lines of properties") ||
        !reader_count(reader, "the number of packets of properties", &count))
        return false;
    while (session->material_count < count) {
        session->materials =
            memory_grow(session->materials, (size_t)session->material_count, sizeof(Material));
        if (!read_material(reader, &session->materials[session->material_count++]))
            return false;
    }
    return true;
}

/* The element number touches the index before it from 10000 on. */
static bool scan_history_numbers(const char *at, int numbers[4])
{
    FreeValues values = {.at = at};
    int count = 0;
    while (count < 4 && free_integer(&values, &numbers[count]))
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
    while (*kind && !(strchr("HPIhpi", *kind) && scan_history_numbers(kind + 1, numbers)))
        kind++;
    if (!*kind)
        return reader_expected(reader, "a history point such as \" UV P     H   2  2  1  4\"");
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

static bool read_output(Reader *reader)
{
    FieldChoice *output = &reader->session->output;
    Record *record = reader->session->record;
    bool *switches[] = {&output->coordinates, &output->velocity, &output->pressure,
                        &output->temperature, &record->output_gradient};
    if (!reader_title(reader, "output") || !read_ignored_count(reader, "the number of outputs"))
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
    if (at_own_section(reader)) /* old files have no objects */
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
        string_list_add(tail, string_copy(line));
    }
    return true;
}

bool read_options(Reader *reader)
{
    return read_restarts(reader) &&
           read_ignored_count(reader, "the number of initial conditions") &&
           read_statements(reader, &initial_list) && reader_title(reader, "drive") &&
           read_ignored_count(reader, "the number of drive forces") &&
           read_statements(reader, &source_list) && read_materials(reader) &&
           read_history(reader) && read_output(reader) && read_objects(reader);
}
