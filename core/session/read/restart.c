#include "session/read/restart.h"

#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "session/read/reader.h"

static const char separators[] = " \t,";

bool choose_fields(FieldChoice *choice, const char *word, size_t length)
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
        at += strspn(at, " \t=");
        at = typed_list_fault(at, false) ? NULL : text_scan_fraction(at, &restart->time);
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

bool read_restart_section(Reader *reader)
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
