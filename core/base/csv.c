#include "base/csv.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"

static bool needs_mark(const char *text)
{
    text += strspn(text, " \t\r\n");
    return *text && strchr("=+-@'", *text);
}

void csv_write_text(FILE *stream, const char *text, char end)
{
    const char *quote = strpbrk(text, ",;\"\t\r\n") ? "\"" : "";
    fprintf(stream, "%s%s", quote, needs_mark(text) ? "'" : "");
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', stream);
        fputc(*text, stream);
    }
    fprintf(stream, "%s%c", quote, end);
}

char *csv_take_cell(const char **at, char separator)
{
    const char *start = *at;
    for (bool quoted = false; **at && (quoted || **at != separator); ++*at)
        quoted ^= **at == '"';
    char *cell = text_trimmed_copy(start, (size_t)(*at - start)), *out = cell;
    bool quoted = false;
    for (const char *in = cell; *in; in++) {
        if (*in != '"')
            *out++ = *in;
        else if (quoted && in[1] == '"')
            *out++ = *++in;
        else
            quoted = !quoted;
    }
    *out = '\0';
    if (*cell == '\'' && needs_mark(cell + 1))
        memmove(cell, cell + 1, strlen(cell));
    return cell;
}
