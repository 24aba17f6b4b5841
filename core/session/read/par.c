#include "session/read/par.h"

#include <string.h>

#include "base/memory.h"
#include "session/field_table.h"
#include "session/notes.h"
#include "session/options.h"

static const ParEntry *find(const Par *par, const char *section, const char *key)
{
    for (const ParEntry *entry = par->entries; entry < par->entries + par->count; entry++)
        if (text_equal(entry->section, section) && text_equal(entry->key, key))
            return entry;
    return NULL;
}

static char *unquoted(const char *start, size_t length)
{
    char *text = text_trimmed_copy(start, length);
    length = strlen(text);
    if (length >= 2 && strchr("'\"", *text) && text[length - 1] == *text) {
        memmove(text, text + 1, length - 2);
        text[length - 2] = '\0';
    }
    return text;
}

/* The length up to a comment, which cannot begin within a quoted value. */
static size_t code_length(const char *line)
{
    const char *sign = line + strcspn(line, "=#;"),
               *value = text_skip_blanks(sign + (*sign == '='));
    const char *closing = *value == '"' || *value == '\'' ? strchr(value + 1, *value) : NULL;
    const char *from = closing ? closing : line;
    return (size_t)(from - line) + strcspn(from, "#;");
}

static bool read_line(Par *par, const char *line)
{
    const size_t length = code_length(line), name = strcspn(line, *line == '[' ? "]" : "=");
    if (length == 0 ||
        (par->count == 0 && text_span_equal(line, text_name_length(line), "parVersion")))
        return true;
    if (name >= length || name == 0 || (*line != '[' && par->count == 0))
        return reader_expected(par->reader, "a [SECTION], or \"key = value\" within one");
    ParEntry entry = {.line = par->reader->line};
    entry.section = *line == '[' ? text_trimmed_copy(line + 1, name - 1)
                                 : string_copy(par->entries[par->count - 1].section);
    entry.key = text_trimmed_copy(line, *line == '[' ? 0 : name);
    entry.value = unquoted(line + name + 1, length - name - 1);
    const bool repeated =
        *entry.key && *entry.section != '_' && find(par, entry.section, entry.key);
    par->entries = memory_grow(par->entries, (size_t)par->count, sizeof entry);
    par->entries[par->count++] = entry;
    return !repeated || reader_fail(par->reader, "%s is given twice; keep one", entry.key);
}

static bool check_last(const Par *par)
{
    const ParEntry *last = &par->entries[par->count - 1];
    const size_t length = strlen(last->value);
    Reader *reader = par->reader;
    reader->line = last->line;
    if (*last->section == '_')
        return true;
    if (!*last->key)
        return reader_fail(reader,
                           "the file ends with the bare heading [%s]; give that section a key, "
                           "unless the file is cut off",
                           last->section);
    if (length == 0 || last->value[length - 1] == ',' ||
        (strchr("'\"", *last->value) && !strchr(last->value + 1, *last->value)))
        return reader_fail(reader,
                           "the file ends within the value of %s; complete or remove this line, "
                           "unless the file is cut off",
                           last->key);
    session_remark(reader->session, text_doubt(reader->text));
    return true;
}

bool par_lacks(Par *par, const char *what)
{
    par->reader->line = par->reader->text->line_count;
    return reader_fail(par->reader,
                       "the file ends without %s; add that, unless the file is cut off", what);
}

Par par_read(Reader *reader)
{
    Par par = {.reader = reader, .ok = true};
    while (par.ok && reader_peek(reader))
        par.ok = read_line(&par, text_skip_blanks(reader_take(reader, "a key")));
    if (par.ok)
        par.ok =
            par.count > 0 ? check_last(&par) : reader_take(reader, "its first section") != NULL;
    return par;
}

void par_release(Par *par)
{
    for (int k = 0; k < par->count; k++) {
        free(par->entries[k].section);
        free(par->entries[k].key);
        free(par->entries[k].value);
    }
    free(par->entries);
}

bool par_has_section(const Par *par, const char *section)
{
    return find(par, section, "") != NULL;
}

const char *par_field_section(int field, char name[FIELD_NAME_SIZE])
{
    if (field < FIELD_SCALAR)
        return field_name(field, name);
    snprintf(name, FIELD_NAME_SIZE, "scalar%02d", field - FIELD_SCALAR + 1);
    return name;
}

const char *par_text(Par *par, const char *section, const char *key)
{
    const ParEntry *entry = par->ok ? find(par, section, key) : NULL;
    par->reader->line = entry ? entry->line : 0;
    if (!entry)
        return NULL;
    par->entries[entry - par->entries].used = true;
    return entry->value;
}

double par_number(Par *par, const char *section, const char *key, double usual)
{
    const char *text = par_text(par, section, key);
    const char *end = text ? text_scan_fraction(text, &usual) : "";
    if (!end || *end)
        par->ok = reader_fail(
            par->reader, "%s is '%s'; give one number, like 10000, 0.025 or 2.5E-2", key, text);
    return usual;
}

bool par_flag(Par *par, const char *section, const char *key, bool usual)
{
    const char *text = par_text(par, section, key);
    if (text && (text_equal(text, "y") || text_equal(text, "n")))
        return text_equal(text, "y");
    if (text && !switch_from_text(text, &usual))
        par->ok = reader_fail(par->reader, "%s is '%s'; give yes or no", key, text);
    return usual;
}

static int place_among(const char *word, const char *words)
{
    for (int place = 0; *words; place++) {
        const size_t length = strcspn(words, " ");
        if (text_span_equal(words, length, word))
            return place;
        words = text_skip_blanks(words + length);
    }
    return -1;
}

int par_choice(Par *par, const char *section, const char *key, const char *words)
{
    const char *text = par_text(par, section, key);
    const int place = text ? place_among(text, words) : -1;
    if (text && place < 0)
        par->ok = reader_fail(par->reader, "%s = %s is not supported; the choices are: %s", key,
                              text, words);
    return place;
}

void par_pass_over(Par *par, const char *section, const char *key, const char *why)
{
    if (par_text(par, section, key))
        session_note(par->reader->session, "%s in [%s] has no effect %s", key, section, why);
}

void par_require(Par *par, const char *section, const char *key, const char *needs)
{
    if (!find(par, section, key) && par_text(par, section, needs))
        par->ok = reader_fail(par->reader, "%s needs %s in [%s]; add that", needs, key, section);
}

/* True for a key that changes how Nek5000 gets to the answer, but not the answer. */
static bool only_tunes(const ParEntry *entry)
{
    static const char *const keys[][2] = {
        {"GENERAL", "logLevel optLevel writeNFiles minNumProcesses maxNumSessions maxNumElements "
                    "maxNumHistoryPoints polynomialOrderDealias"},
        {"PROBLEMTYPE", "solveBaseFlow"},
        {"MESH", "partitioner fluidPartitioner solidPartitioner connectivityTol residualTol"},
        {"PRESSURE", "residualProj preconditioner solver"},
        {"VELOCITY", "residualProj"},
        {"TEMPERATURE", "residualProj absoluteTol"},
        {"SCALAR", "residualProj absoluteTol"},
        {"CVODE",
         "absoluteTol relativeTol stiff mode preconditioner dtMax DQJincrementFactor ratioLNLtol"}};
    for (int k = 0; k < COUNT_OF(keys); k++)
        if (text_starts_with(entry->section, keys[k][0]) &&
            place_among(entry->key, keys[k][1]) >= 0)
            return true;
    return false;
}

static bool is_section(const Par *par, const char *section)
{
    const Session *session = par->reader->session;
    const int scalar = scalar_in_name(section, "SCALAR");
    return (scalar > 0 && scalar <= session->settings.scalar_count) ||
           place_among(section, "GENERAL PROBLEMTYPE MESH PRESSURE VELOCITY TEMPERATURE CVODE") >=
               0;
}

bool par_check_rest(Par *par)
{
    Reader *reader = par->reader;
    for (const ParEntry *entry = par->entries; entry < par->entries + par->count; entry++) {
        reader->line = entry->line;
        if (*entry->section == '_') {
            session_note(reader->session, "the section [%s] is your own, and is not read",
                         entry->section);
            continue;
        }
        if (!is_section(par, entry->section))
            return reader_fail(reader,
                               "the section [%s] is unknown or not supported; check its "
                               "spelling, and number the scalars from SCALAR01",
                               entry->section);
        if (entry->used || !*entry->key)
            continue;
        if (!only_tunes(entry))
            return reader_fail(reader,
                               "%s in [%s] is unknown or not supported; check its "
                               "spelling, or remove it",
                               entry->key, entry->section);
        session_note(reader->session,
                     "%s in [%s] has no effect: it tunes a part of Nek5000 that "
                     "Lobatto does in its own way",
                     entry->key, entry->section);
    }
    return true;
}
