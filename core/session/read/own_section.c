/* Our own section, after the classic ones: its blocks, and those that are plain lists.
 * docs/reference/session.md defines it. Files of every released version must go on reading. */
#include "session/read/own_section.h"

#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "session/derive.h"
#include "session/forms.h"
#include "session/options.h"
#include "session/read/boundary.h"
#include "session/read/entry.h"
#include "session/read/material.h"
#include "session/record.h"
#include "session/releases.h"
#include "session/values.h"

static bool read_constant(Reader *reader, const char *line)
{
    Session *session = reader->session;
    char name[FORMULA_NAME_SIZE];
    if (!formula_target(line, name) || !entry_after_key(line, name))
        return reader_fail(reader, "this is not a constant; write NAME = value");
    if (formula_name_is_reserved(name) || parameter_named(name) ||
        session_has_switch(session, name) || session_find_constant(session, name) >= 0)
        return reader_fail(reader,
                           "the name %s is taken by a variable, parameter, switch or "
                           "constant; choose another",
                           name);
    if (session->constant_count == MAX_CONSTANTS)
        return reader_fail(reader, "there are more than %d constants; use fewer, or a table",
                           MAX_CONSTANTS);
    const NamedConstant constant = {string_copy(name), reader_owned_statement(reader, line)};
    session->constants =
        memory_grow(session->constants, (size_t)session->constant_count, sizeof constant);
    session->constants[session->constant_count++] = constant;
    return true;
}

static bool read_option(Reader *reader, const char *line)
{
    Session *session = reader->session;
    char name[FORMULA_NAME_SIZE];
    const char *text = formula_target(line, name) ? entry_after_key(line, name) : NULL;
    if (!text)
        return reader_fail(reader, "this is not an option; write NAME = value");
    Record *record = session->record;
    SessionOption *option = record_find_option(record, name);
    Parameter *given = option ? &option->given : record_named_number(record, name);
    if (!given) {
        reader_fail(reader, "there is no option %s; use", name);
        for (int k = 0; k < record->option_count; k++)
            error_append(reader->error, " %s,", record->options[k].info->name);
        return error_append(reader->error, " or a scalar's CONDUCT10 or RHOCP10");
    }
    const ParameterInfo *info = option ? option->info : &(ParameterInfo){.rule = RULE_REAL};
    char *word = text_trimmed_copy(text, strcspn(text, "#!"));
    const bool read = option_from_text(info, word, &given->value);
    free(word);
    given->line = reader->line;
    session_derive(session);
    return read || reader_fail(reader, "%s cannot have this value; give it %s", name,
                               option_choices(info).text);
}

/* The coordinates of a point, and nothing more. */
static bool scan_point(const char *at, int dim, double *position)
{
    for (int axis = 0; at && axis < dim; axis++)
        if ((at = text_scan_fraction(at + strspn(at, " \t,"), &position[axis])) &&
            !strchr(" \t,#!", *at))
            at = NULL;
    return at && entry_is_finished(at);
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
    probe.name = text_trimmed_copy(line, length);
    session->probes = memory_grow(session->probes, (size_t)session->probe_count, sizeof probe);
    session->probes[session->probe_count++] = probe;
    return true;
}

static int by_name(const void *left, const void *right)
{
    const Probe *a = left, *b = right;
    const int order = strcasecmp(a->name, b->name);
    return order ? order : (a->line > b->line) - (a->line < b->line);
}

/* By sorting, since there may be thousands. */
static bool check_probe_names(const Reader *reader)
{
    const int count = reader->session->probe_count;
    Probe *sorted = NEW_ARRAY(Probe, count);
    for (int k = 0; k < count; k++)
        sorted[k] = reader->session->probes[k];
    qsort(sorted, (size_t)count, sizeof *sorted, by_name);
    bool ok = true;
    for (int k = 1; ok && k < count; k++)
        ok = !text_equal(sorted[k].name, sorted[k - 1].name) ||
             error_input(reader->error, reader->text->path, sorted[k].line,
                         "line %ld has a probe of this name already; choose another",
                         sorted[k - 1].line);
    free(sorted);
    return ok;
}

static bool read_release(Reader *reader, const char *line)
{
    char *name = text_trimmed_copy(line, text_name_length(line));
    const char *text = entry_after_key(line, name);
    const bool read =
        session_drop_release(reader->session, name)
            ? reader_fail(reader, "there are particles of this name already; choose another")
            : session_add_release(reader->session, name, text ? text : "", reader->line,
                                  reader->error) ||
                  error_locate(reader->error, reader->text->path, reader->line);
    free(name);
    return read;
}

static bool read_form(Reader *reader, FormKind kind, const char *name, size_t length)
{
    char *trimmed = text_trimmed_copy(name, length);
    Form *form = session_add_form(reader->session, kind, trimmed, reader->line, reader->error);
    free(trimmed);
    for (const char *line; form && (line = entry_take(reader));) {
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
    if (!close || length == 0 || !entry_is_finished(close + 1))
        return reader_expected(reader, "the heading of a block, such as [constants]");
    const int form = form_kind_named(kind, length);
    if (form >= 0)
        return read_form(reader, (FormKind)form, kind + length, (size_t)(close - kind) - length);
    const bool material = text_span_equal(kind, length, "material");
    if (material || text_span_equal(kind, length, "boundary")) {
        char *name = text_trimmed_copy(kind + length, (size_t)(close - kind) - length);
        const bool read =
            material ? read_material_block(reader, name) : read_boundary_block(reader, name);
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
        for (const char *line; (line = entry_take(reader));)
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
    reader->session->record->foreign = !reader_peek(reader);
    session_derive(reader->session);
    if (!reader_peek(reader))
        return !reader->session->record->ours ||
               reader_fail(reader, "the file is cut off: Lobatto wrote it, and ends each with a "
                                   "section " OWN_HEADING
                                   "; restore it, or if you removed that, also remove \"" OWN_MARK
                                   "\" from line 2");
    const char *number = text_find(reader_take(reader, "a heading"), "VERSION");
    int version = 0;
    if (!number || !free_integer(&(FreeValues){.at = number + strlen("VERSION")}, &version))
        return reader_expected(reader, "the heading \"***** " OWN_HEADING " ***** VERSION 1\"");
    if (version < 1 || version > OWN_VERSION)
        return reader_fail(reader,
                           "this section has version %d, and this Lobatto reads up to %d; "
                           "use a newer one",
                           version, OWN_VERSION);
    if (entry_take(reader))
        return reader_expected(reader, "the heading of a block, such as [constants]");
    for (bool ended = false; !ended;) {
        if (!reader_peek(reader))
            return reader_fail(reader, "the file ends without the line [end]; add it, unless the "
                                       "file is cut off");
        if (!read_block(reader, text_skip_blanks(reader_take(reader, "a block")), &ended))
            return false;
    }
    if (entry_take(reader) || (reader_peek(reader) && reader_take(reader, "the end")))
        return reader_fail(reader, "this line comes after [end]; move it before, or remove it");
    return check_probe_names(reader);
}
