/* The SIZE file and the probe list of a Nek5000 case. */
#include <string.h>

#include "base/memory.h"
#include "session/reader.h"

/* Where the Fortran of a line ends, and its comment begins. */
static const char *end_of_code(const char *line)
{
    return text_upper(*line) == 'C' || *line == '*' ? line : line + strcspn(line, "!");
}

/* Finds "name =" in a line of Fortran. Returns what follows the sign, or NULL. */
static const char *find_assignment(const char *line, const char *name)
{
    const char *comment = end_of_code(line);
    for (const char *at = line; at < comment;) {
        const size_t length = text_name_length(at);
        const char *sign = text_skip_blanks(at + length);
        if (text_span_equal(at, length, name) && *sign == '=')
            return text_skip_blanks(sign + 1);
        at += length ? length : 1;
    }
    return NULL;
}

static const char *find_size(Reader *reader, const char *name)
{
    const char *value = NULL;
    for (reader->line = 0; !value && reader_peek(reader);)
        value = find_assignment(reader_take(reader, name), name);
    return value;
}

/* lx2 counts the pressure's points: lx1 for the split scheme, and lx1 - 2 for Uzawa. */
static bool read_scheme(Reader *reader, double order)
{
    const char *value = find_size(reader, "lx2");
    if (!value)
        return true;
    char *text = text_trimmed_copy(value, strcspn(value, ",)!"));
    const FormulaScope scope = {.constant_count = 1, .constants = &(FormulaConstant){"LX1", order}};
    Formula *formula = formula_compile(text, &scope, reader->error);
    double points = 0;
    const bool known = formula && formula_is_constant(formula, &points);
    formula_destroy(formula);
    free(text);
    if (!known || (points != order && points != order - 2))
        return reader_fail(reader, "lx2 chooses the scheme; make it lx1 or lx1-2");
    record_set_switch(reader->session->record, "IFSPLIT", points == order, LINE_FROM_SIZE);
    return true;
}

/* A file that ends within "lx1=12" or "lx2=lx1-2" must not pass for one with other values. */
static bool check_statements(Reader *reader)
{
    long open = 0;
    do {
        const char *line = reader_take(reader, "its first statement");
        if (!line)
            return false;
        for (const char *end = end_of_code(line); line < end; line++)
            open += (*line == '(') - (*line == ')');
    } while (reader_peek(reader));
    if (open > 0)
        return reader_fail(reader,
                           "a '(' is never closed; add the ')', unless the file is cut off");
    return !text_ends_within(reader->text, "parameter") ||
           reader_expected(reader, "a whole statement");
}

static bool begins_statement(const char *line, const char *word)
{
    return end_of_code(line) > line && text_starts_with(text_skip_blanks(line), word);
}

static bool lacks_size(Reader *reader, const char *name)
{
    reader->line = reader->text->line_count;
    return reader_fail(reader,
                       "the file ends without a value for %s; add \"parameter (%s=...)\", unless "
                       "the file is cut off",
                       name, name);
}

static bool has_statement(const Text *text, const char *word)
{
    for (long k = 0; k < text->line_count; k++)
        if (begins_statement(text->lines[k], word))
            return true;
    return false;
}

/* A SIZE declares its names at the top, and ends by including SIZE.inc or, if it is old, with
 * common blocks. One with neither is whole only if each name has its value. */
static bool check_declarations(Reader *reader)
{
    const Text *text = reader->text;
    bool whole = true;
    for (long k = 0; whole && k < text->line_count; k++) {
        const char *at = text_skip_blanks(text->lines[k]), *end = end_of_code(text->lines[k]);
        if (!begins_statement(text->lines[k], "integer") || strchr(at, '='))
            continue;
        for (at += strlen("integer"); whole && at < end;) {
            const size_t length = text_name_length(at);
            char *name = text_trimmed_copy(at, length);
            whole = length == 0 || find_size(reader, name) || lacks_size(reader, name);
            free(name);
            at += length ? length : 1;
        }
    }
    return whole;
}

bool read_size(Reader *reader)
{
    Session *session = reader->session;
    const bool includes = has_statement(reader->text, "include");
    if (!check_statements(reader) ||
        !(includes || has_statement(reader->text, "common") || check_declarations(reader)))
        return false;
    const char *value = find_size(reader, "lx1");
    if (!value && !includes)
        return lacks_size(reader, "lx1");
    if (!value) {
        session_note(session, "%s has no lx1, so it does not give NORDER", reader->text->path);
        return true;
    }
    double order = 0;
    const char *end = text_scan_number(value, &order);
    if (!end || !strchr(",)!", *text_skip_blanks(end)))
        return reader_fail(reader, "lx1 gives NORDER, but is not a plain number; write it as one");
    const int number = parameter_named("NORDER")->number;
    record_set_parameter(session->record, number, order, LINE_FROM_SIZE);
    const bool read = read_scheme(reader, order);
    session_derive(session);
    return read;
}

/* A Nek5000 list begins with a lone count; our own table begins with a '#'. */
bool read_probe_list(Reader *reader)
{
    Session *session = reader->session;
    const char *first = reader_peek(reader);
    FreeValues values = {.at = first ? first : ""};
    int count = 0;
    double more = 0;
    if (!free_integer(&values, &count) || free_number(&values, &more))
        return true;
    if (!reader_count(reader, "the number of probes", &count))
        return false;
    string_list_add(&session->listed_lines, string_copy(first));
    session->listed_probes = NEW_ARRAY(Probe, count);
    while (session->listed_probe_count < count) {
        Probe *probe = &session->listed_probes[session->listed_probe_count++];
        if (!(values.at = reader_take(reader, "the last probe")))
            return false;
        string_list_add(&session->listed_lines, string_copy(values.at));
        values.repeats = 0;
        probe->line = reader->line;
        for (int axis = 0; axis < session->mesh->dim; axis++)
            if (!free_number(&values, &probe->position[axis]))
                return reader_expected(reader, "the coordinates of a probe");
    }
    if (!reader_peek(reader))
        session_remark(session, text_doubt(reader->text));
    return true;
}
