#include "base/phrase.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

Phrase phrase_format(const char *format, ...)
{
    Phrase phrase;
    va_list values;
    va_start(values, format);
    vsnprintf(phrase.text, sizeof phrase.text, format, values);
    va_end(values);
    return phrase;
}

Phrase phrase_choice(const char *choices, int position)
{
    while (position-- > 0)
        choices += strcspn(choices, "|") + 1;
    return phrase_format("%.*s", (int)strcspn(choices, "|"), choices);
}
