#include "nek5000/fortran.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"

void text_add(char **text, const char *format, ...)
{
    char more[ERROR_MESSAGE_SIZE];
    va_list values;
    va_start(values, format);
    vsnprintf(more, sizeof more, format, values);
    va_end(values);
    const size_t length = *text ? strlen(*text) : 0, added = strlen(more) + 1;
    *text = memory_resize(*text, length + added, 1);
    memcpy(*text + length, more, added);
}

bool has_word(const char *text, size_t length, const char *word)
{
    for (const char *at = text; at < text + length;) {
        const size_t size = text_name_length(at);
        if (size > 0 && text_span_equal(at, size, word))
            return true;
        at += size ? size : 1;
    }
    return false;
}

const char *next_line(const char *line)
{
    line += strcspn(line, "\n");
    return line + (*line == '\n');
}

const char *line_with(const char *text, const char *start, const char *word)
{
    for (; *text; text = next_line(text))
        if (text_starts_with(text_skip_blanks(text), start) &&
            has_word(text, strcspn(text, "\n"), word))
            return text;
    return NULL;
}

char *read_statements(const char *path, Error *error)
{
    enum { MARK = 5 };
    Text *text = text_read(path, error);
    char *statements = text ? string_copy("") : NULL;
    for (long k = 0; text && k < text->line_count; k++) {
        const char *line = text->lines[k];
        const bool continued = strspn(line, " ") == MARK && line[MARK];
        const char *start = continued ? line + MARK + 1 : line;
        if (!strchr("Cc*", *line))
            text_add(&statements, "%s%.*s", continued ? "" : "\n", (int)strcspn(start, "!"), start);
    }
    text_destroy(text);
    return statements;
}
