#include "gui/phrase.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "gui/interpreter.h"

void phrase_add(char **phrase, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    const size_t had = *phrase ? strlen(*phrase) : 0;
    const size_t more = (size_t)vsnprintf(NULL, 0, format, values) + 1;
    va_end(values);
    *phrase = memory_resize(*phrase, had + more, 1);
    va_start(values, format);
    vsnprintf(*phrase + had, more, format, values);
    va_end(values);
}

void phrase_add_word(char **phrase, const char *word)
{
    char *quoted = command_quote(word);
    phrase_add(phrase, " %s", quoted);
    free(quoted);
}
