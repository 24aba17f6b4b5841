#include "session/read/statements.h"

#include <string.h>

#include "base/memory.h"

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
        *target = reader_owned_statement(reader, line);
    }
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
    if (!reader_end_values(reader, values))
        return false;
    material->field--;
    material->packet = true;
    material->line = reader->line;
    Value *targets[] = {&material->diffusivity, &material->capacity, &material->source};
    for (int k = 0; k < COUNT_OF(targets); k++) {
        if (reader->line == reader->text->line_count)
            return reader_take(reader, "the end of a packet of properties") != NULL;
        const char *line = reader->text->lines[reader->line++]; /* an unused one may be empty */
        values = (FreeValues){.at = line};
        const bool plain = free_number(&values, &targets[k]->number);
        if (plain && !reader_end_values(reader, values))
            return false;
        if (plain || is_comment(line))
            continue;
        if (!strchr(line, '='))
            return reader_expected(reader, "a property, as a number or a statement");
        *targets[k] = reader_owned_statement(reader, line);
    }
    return true;
}

static bool read_materials(Reader *reader)
{
    Session *session = reader->session;
    int count = 0;
    if (!reader_title(reader, "property") ||
        !reader_skip_count(reader, "the number of lines of properties") ||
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

bool read_statements_and_packets(Reader *reader)
{
    return reader_skip_count(reader, "the number of initial conditions") &&
           read_statements(reader, &initial_list) && reader_title(reader, "drive") &&
           reader_skip_count(reader, "the number of drive forces") &&
           read_statements(reader, &source_list) && read_materials(reader);
}
