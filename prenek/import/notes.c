#include "prenek/import/notes.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/memory.h"

void notes_add(StringList *notes, const char *format, ...)
{
    char line[ERROR_MESSAGE_SIZE];
    va_list values;
    va_start(values, format);
    vsnprintf(line, sizeof line, format, values);
    va_end(values);
    string_list_add(notes, string_copy(line));
}

Phrase counted(int count, const char *noun)
{
    return phrase_format("%d %s%s", count, noun, count == 1 ? "" : "s");
}
