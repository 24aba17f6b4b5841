#include "session/read/settings.h"

#include <string.h>

#include "base/memory.h"
#include "session/derive.h"
#include "session/options.h"

static bool begins_with_number(const char *line)
{
    double number = 0;
    return free_number(&(FreeValues){.at = line}, &number);
}

/* Most such files say NEKTON on their `version` line, but two of their own names give them away.
 * Those that a session may well have among its labels count as one together. */
static const char *foreign_program(Reader ahead, const char *version)
{
    enum { MARKS = 10, CONVINCING = 2 };
    static const struct {
        const char *name, *marks[MARKS];
        int shared; /* how many of the marks, from the first, are such */
    } programs[] = {
        {"NekTar",
         {" MODES", "EQTYPE", "INTYPE", "HISSTEP", "KINVIS", "LQUAD", "MQUAD", "NQUAD", "SolidMes",
          "Dummy line from old nekton"},
         4},
        {"NekCEM",
         {"CSPEED", "PERMIT", "PERMEA", "IFTE", "IFMAXWELL", "IFSCHROD", "PMLTHICK", "PMLORDER"},
         0}};
    int found[COUNT_OF(programs)] = {0}; /* a bit for each mark */
    for (const char *line = version;
         line && !text_find(line, "XFAC") && !text_find(line, "MESH DATA");
         line = reader_peek(&ahead) ? reader_take(&ahead, "a line") : NULL)
        for (int k = 0; k < COUNT_OF(programs); k++) {
            for (int mark = 0; mark < MARKS && programs[k].marks[mark]; mark++)
                found[k] |= (strstr(line, programs[k].marks[mark]) != NULL)
                            << (mark < programs[k].shared ? 0 : mark);
            if (__builtin_popcount(found[k]) >= CONVINCING || text_find(version, programs[k].name))
                return programs[k].name;
        }
    return NULL;
}

static bool read_heading(Reader *reader, int *dim)
{
    Record *record = reader->session->record;
    const char *line = reader_take(reader, "its title");
    if (line && (reader->line == 1 || !begins_with_number(line))) { /* the title may be empty */
        free(record->title);
        record->title = text_trimmed_copy(line, strlen(line));
        line = reader_take(reader, "the version");
    }
    if (!line)
        return false;
    const char *foreign = foreign_program(*reader, line);
    if (foreign)
        return reader_fail(reader,
                           "this is a file of %s, which only shares the layout of a "
                           "session; solve it with that program",
                           foreign);
    if (!begins_with_number(line))
        return reader_fail(reader, "expected the NEKTON version, such as 2.61, on the second line; "
                                   "check that this is a session file");
    record->ours = text_find(line, OWN_MARK) != NULL;
    if (!(line = reader_take(reader, "the dimension")))
        return false;
    FreeValues values = {.at = line};
    return free_integer(&values, dim) && (*dim == 2 || *dim == 3)
               ? reader_end_values(reader, values)
               : reader_expected(reader, "the dimension, 2 or 3");
}

static bool follows_parameters(const char *line)
{
    return line && (text_find(line, "LINES OF PASSIVE") || text_find(line, "LOGICAL SWITCHES"));
}

/* The 21 of the label "p21 DIVERGENCE"; 0 if the label has no number. */
static int labelled_number(const Parameter *parameter)
{
    const char *label = parameter->label;
    const long number = label && text_upper(*label) == 'P' && text_is_digit(label[1])
                            ? strtol(label + 1, NULL, 10)
                            : 0;
    return number <= MAX_PARAMETER_NUMBER ? (int)number : 0;
}

/* A line that is lost or added puts all labels after it out by the same amount. Returns the
 * position of the first of them, or 0. */
static int find_shifted_labels(const Record *record)
{
    enum { CONVINCING = 3 };
    int first = 0, shift = 0, count = 0;
    for (int number = record->parameter_count; number > 0; number--) {
        const int labelled = labelled_number(&record->parameters[number - 1]);
        if (labelled == 0)
            continue;
        if (labelled == number || (count > 0 && labelled - number != shift))
            break;
        shift = labelled - number;
        first = number;
        count++;
    }
    return count >= CONVINCING ? first : 0;
}

static bool advise_on_positions(const Reader *reader, const char *remedy)
{
    const Record *record = reader->session->record;
    const int number = find_shifted_labels(record);
    if (number > 0)
        error_append(reader->error, ": line %ld is labelled p%d, but holds parameter %d",
                     record->parameters[number - 1].line,
                     labelled_number(&record->parameters[number - 1]), number);
    return error_append(reader->error, "; only its position tells a parameter, so %s", remedy);
}

static bool check_positions(Reader *reader)
{
    Reader ahead = *reader;
    const char *next = reader_peek(reader) ? reader_take(&ahead, "a line") : NULL;
    if (!follows_parameters(next) && follows_parameters(reader_peek(&ahead))) {
        reader_fail(&ahead, "the parameters have one more line than their count says");
        return advise_on_positions(reader,
                                   "remove the added line, or raise the count if it is the last");
    }
    const Record *record = reader->session->record;
    const int shifted = find_shifted_labels(record);
    if (shifted == 0)
        return true;
    reader->line = record->parameters[shifted - 1].line;
    reader_fail(reader, "a line of parameters seems to be lost or added");
    return advise_on_positions(reader, "put the lines back in their places, or correct the labels");
}

/* The label of "0.5 21 DIVERGENCE". Three digits may be thousands. */
static bool is_own_number(const char *label, int number)
{
    char *end = NULL;
    const char *digits = text_skip_blanks(label);
    return digits > label && text_is_digit(*digits) && strtol(digits, &end, 10) == number &&
           end - digits < 3 && text_is_letter(*text_skip_blanks(end)) &&
           text_name_length(text_skip_blanks(end)) > 1 && !text_is_digit(text_skip_blanks(end)[1]);
}

static bool read_parameter(Reader *reader, int number)
{
    const char *line = reader_take(reader, "the last parameter");
    if (!line)
        return false;
    if (follows_parameters(line)) {
        reader_fail(reader, "the parameters end after %d, sooner than their count says",
                    number - 1);
        return advise_on_positions(reader, "restore the missing line");
    }
    double value = 0;
    const char *end = text_scan_fraction(text_skip_blanks(line), &value);
    const bool whole = end && strchr(" \t,!", *end);
    const char *fault = whole && !is_own_number(end, number) ? typed_tail_fault(end) : NULL;
    if (fault)
        return reader_fail(reader, "parameter %d %s", number, fault);
    const char *label = end ? text_skip_blanks(end + (*end == ',')) : "";
    if (!whole)
        return reader_fail(reader,
                           "parameter %d is \"%.40s\", which is not a number; write it "
                           "like 0.025, 2.5E-2 or 1/40",
                           number, text_skip_blanks(line));
    Record *record = reader->session->record;
    record_set_parameter(record, number, value, reader->line);
    record->parameters[number - 1].label = *label ? string_copy(label) : NULL;
    return true;
}

static bool read_parameters(Reader *reader)
{
    Record *record = reader->session->record;
    free(record->parameters);
    record->parameters = NULL;
    record->parameter_count = 0;
    int count = 0;
    if (!reader_count(reader, "the number of parameters", &count))
        return false;
    for (int number = 1; number <= count; number++)
        if (!read_parameter(reader, number))
            return false;
    return check_positions(reader);
}

/* The first half of the lines lists the conductivities, and the second half the capacities. */
static bool read_scalar_properties(Reader *reader)
{
    int count = 0, filled[2] = {0};
    if (!reader_count(reader, "the number of lines of scalar properties", &count))
        return false;
    for (int k = 0; k < count; k++) {
        const char *line = reader_take(reader, "the scalar properties");
        if (!line || !(begins_with_number(line) || reader_expected(reader, "scalar properties")))
            return false;
        const int property = 2 * k < count ? PROPERTY_DIFFUSIVITY : PROPERTY_CAPACITY;
        Parameter *list = reader->session->record->scalar_properties[property];
        FreeValues values = {.at = line};
        for (double value = 0; filled[property] < MAX_SCALARS && free_number(&values, &value);)
            list[filled[property]++] = (Parameter){.value = value, .line = reader->line};
        if (filled[property] < MAX_SCALARS &&
            text_scan_number(values.at + strspn(values.at, " \t,"), &(double){0}))
            return reader_expected(reader, "scalar properties, like 0.025, 2.5E-2 or 1/40");
        if (!reader_accept(reader, typed_list_fault(line, false)) ||
            (filled[property] < MAX_SCALARS && !reader_end_values(reader, values)))
            return false;
    }
    return true;
}

/* The first word that begins with IF, or NULL. */
static const char *find_switch_name(const char *at)
{
    for (; *at; at += text_is_letter(*at) ? text_name_length(at) : 1)
        if (text_starts_with(at, "IF") && text_name_length(at) > 2)
            return at;
    return NULL;
}

static bool read_switch(Reader *reader, int position)
{
    Record *record = reader->session->record;
    FreeValues values = {.at = reader_take(reader, "the last switch")};
    if (!values.at)
        return false;
    const char *name = find_switch_name(values.at);
    uint64_t bits = 0;
    int count = 0;
    for (bool value = false; count < 64 && free_logical(&values, &value); count++)
        bits |= (uint64_t)value << count;
    if (count == 0)
        return reader_expected(reader, "a switch, as T or F and its name");

    int index = position < CLASSIC_SWITCHES ? position : -1;
    if (name)
        index = switch_named(name, text_name_length(name));
    if (index == SWITCH_ADVC && count > 1) /* alone on its line it too begins with the velocity */
        index = SWITCH_NAV;
    const Phrase word =
        phrase_format("%.*s", name ? (int)text_name_length(name) : 0, name ? name : "");
    if (index < 0 && session_has_switch(reader->session, word.text)) {
        record_set_switch(record, word.text, bits & 1, reader->line);
        return true;
    }
    if (index < 0) {
        keep_line(&record->unknown_switches, &record->unknown_switch_count, reader);
        return true;
    }
    record->switches[index] = (Switch){bits & 1, reader->line};
    if (index == SWITCH_TMSH)
        record->whole_mesh = bits;
    if (index == SWITCH_NAV && count > 1) {
        record->switches[SWITCH_ADVC] = (Switch){bits >> FIELD_TEMPERATURE & 1, reader->line};
        record->scalar_advection = bits >> FIELD_SCALAR;
    }
    return true;
}

bool read_settings(Reader *reader, int *dim)
{
    Session *session = reader->session;
    int count = 0;
    if (!read_heading(reader, dim) || !read_parameters(reader) || !read_scalar_properties(reader) ||
        !reader_count(reader, "the number of switches", &count))
        return false;
    for (int position = 0; position < count; position++)
        if (!read_switch(reader, position))
            return false;
    session_derive(session);
    return reader_numbers(reader, "the four screen scales after the switches", 4,
                          session->record->screen);
}
