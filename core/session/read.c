/* Reading a session: its .rea, and the files beside it that have a say. */
#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "session/edit.h"
#include "session/reader.h"

/* Finds "lx1 = number" in a line of Fortran. Returns what follows the sign, or NULL. */
static const char *find_lx1(const char *line)
{
    if (text_upper(*line) == 'C' || *line == '*')
        return NULL;
    const char *comment = line + strcspn(line, "!");
    for (const char *at = line; at < comment;) {
        const size_t length = text_name_length(at);
        const char *sign = text_skip_blanks(at + length);
        if (text_span_equal(at, length, "lx1") && *sign == '=')
            return text_skip_blanks(sign + 1);
        at += length ? length : 1;
    }
    return NULL;
}

static bool read_size(Reader *reader)
{
    Session *session = reader->session;
    const char *value = NULL;
    while (!value && reader_peek(reader))
        value = find_lx1(reader_take(reader, "lx1"));
    if (!value)
        return true;
    double order = 0;
    const char *end = text_scan_number(value, &order);
    if (!end || !strchr(",)!", *text_skip_blanks(end)))
        return reader_fail(reader, "lx1 gives NORDER, but is not a plain number; write it as one");
    const int number = parameter_named("NORDER")->number;
    record_set_parameter(session->record, number, order, LINE_FROM_SIZE);
    settings_derive(&session->settings, session->record);
    return true;
}

/* A Nek5000 list begins with a lone count; our own table begins with a '#'. */
static bool read_probe_list(Reader *reader)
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
    session->listed_probes = NEW_ARRAY(Probe, count);
    while (session->listed_probe_count < count) {
        Probe *probe = &session->listed_probes[session->listed_probe_count++];
        if (!(values.at = reader_take(reader, "the last probe")))
            return false;
        values.repeats = 0;
        probe->line = reader->line;
        for (int axis = 0; axis < session->mesh->dim; axis++)
            if (!free_number(&values, &probe->position[axis]))
                return reader_expected(reader, "the coordinates of a probe");
    }
    return true;
}

static bool read_rea(Reader *reader)
{
    int dim = 0;
    return read_settings(reader, &dim) && read_mesh(reader, dim) && read_options(reader) &&
           read_own_section(reader);
}

static bool read_file(Session *session, const char *path, bool (*read)(Reader *), Error *error)
{
    Text *text = text_read(path, error);
    const bool done = text && read(&(Reader){session, text, 0, error, false});
    text_destroy(text);
    return done;
}

/* Spares reading our own history, which can be long. */
static bool may_list_probes(const char *path)
{
    FILE *stream = path_is_file(path) ? fopen(path, "rb") : NULL;
    if (!stream)
        return false;
    const int first = fgetc(stream);
    fclose(stream);
    return first != '#' && first != '\0';
}

static bool read_companions(Session *session, Error *error)
{
    char *size = path_beside(session->path, "SIZE");
    char *history = string_format("%s.his", session->stem);
    const bool sized = !session->record->ours && path_is_file(size);
    const bool done =
        (!sized || read_file(session, size, read_size, error)) &&
        (!may_list_probes(history) || read_file(session, history, read_probe_list, error));
    free(size);
    free(history);
    return done;
}

static bool find_rea(const Session *session, Error *error)
{
    if (path_exists(session->path))
        return true;
    char *par = string_format("%s.par", session->stem);
    error_input(error, session->path, 0, "there is no such file; %s",
                path_is_file(par) ? "a Nek5000 .par file in its place is not supported yet"
                                  : "check the session's name and the folder");
    free(par);
    return false;
}

static Session *finish(Session *session, bool read)
{
    if (!read) {
        session_destroy(session);
        return NULL;
    }
    session_tidy_conditions(session);
    Error later; /* an editor must be able to open the file; session_check() reports this */
    session_link_periodic(session, &later);
    return session;
}

Session *session_read(const char *name, Error *error)
{
    Session *session = session_create(name, NULL);
    return finish(session, find_rea(session, error) &&
                               read_file(session, session->path, read_rea, error) &&
                               read_companions(session, error));
}

static bool read_unfinished(Reader *reader)
{
    reader->unfinished = true;
    return read_rea(reader);
}

Session *session_read_unfinished(const char *name, Error *error)
{
    Session *session = session_create(name, NULL);
    return finish(session, find_rea(session, error) &&
                               read_file(session, session->path, read_unfinished, error) &&
                               read_companions(session, error));
}

Session *session_parse(const char *name, const Text *text, Error *error)
{
    Session *session = session_create(name, NULL);
    return finish(session, read_rea(&(Reader){session, text, 0, error, true}));
}

Session *session_read_re2(const char *path, Error *error)
{
    char *stem = path_without_extension(path);
    Session *session = session_create(stem, NULL);
    free(stem);
    return finish(session, read_re2(session, path, FIELD_VELOCITY, error));
}
