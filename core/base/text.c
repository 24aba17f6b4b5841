/* Comparing and copying words. */
#include "base/text.h"

#include <string.h>

#include "base/memory.h"

size_t text_name_length(const char *text)
{
    size_t length = 0;
    while (text_is_letter(text[length]) ||
           (length > 0 && (text_is_digit(text[length]) || text[length] == '_')))
        length++;
    return length;
}

bool text_starts_with(const char *text, const char *word)
{
    for (; *word; text++, word++)
        if (text_upper(*text) != text_upper(*word))
            return false;
    return true;
}

bool text_span_equal(const char *span, size_t length, const char *word)
{
    return strlen(word) == length && text_starts_with(span, word);
}

bool text_equal(const char *a, const char *b)
{
    return text_span_equal(a, strlen(a), b);
}

const char *text_find(const char *text, const char *word)
{
    for (; *text; text++)
        if (text_starts_with(text, word))
            return text;
    return NULL;
}

char *text_trimmed_copy(const char *span, size_t length)
{
    for (; length > 0 && text_is_blank(*span); length--)
        span++;
    while (length > 0 && text_is_blank(span[length - 1]))
        length--;
    char *copy = memcpy(memory_resize(NULL, length + 1, 1), span, length);
    copy[length] = '\0';
    return copy;
}

size_t text_item_length(const char *text)
{
    size_t length = 0;
    for (int depth = 0; text[length] && (text[length] != ',' || depth > 0); length++)
        depth += (text[length] == '(') - (text[length] == ')');
    return length;
}
