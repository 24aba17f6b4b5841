#include "gui/append.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "gui/interpreter.h"
#include "gui/words.h"

void string_append(char **string, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    const size_t had = *string ? strlen(*string) : 0;
    const size_t more = (size_t)vsnprintf(NULL, 0, format, values) + 1;
    va_end(values);
    *string = memory_resize(*string, had + more, 1);
    va_start(values, format);
    vsnprintf(*string + had, more, format, values);
    va_end(values);
}

void string_append_word(char **string, const char *word)
{
    char *quoted = command_quote(word);
    string_append(string, " %s", quoted);
    free(quoted);
}
