#include "session/read/entry.h"

#include "base/memory.h"

static bool is_comment(const char *text)
{
    return *text == '#' || *text == '!';
}

bool entry_is_finished(const char *text)
{
    text = text_skip_blanks(text);
    return !*text || is_comment(text);
}

const char *entry_take(Reader *reader)
{
    while (reader_peek(reader) && *text_skip_blanks(reader_peek(reader)) != '[') {
        const char *line = text_skip_blanks(reader_take(reader, "an entry"));
        if (!is_comment(line))
            return line;
        string_list_add(&reader->session->record->comments, string_copy(line));
    }
    return NULL;
}

const char *entry_after_key(const char *line, const char *key)
{
    const size_t length = text_name_length(line);
    const char *sign = text_skip_blanks(line + length);
    return text_span_equal(line, length, key) && *sign == '=' ? text_skip_blanks(sign + 1) : NULL;
}

const char *entry_scan_whole(const char *at, int *number)
{
    double value = 0;
    at = text_is_digit(*at) ? text_scan_number(at, &value) : NULL;
    return at && text_whole_number(value, number) ? at : NULL;
}

int entry_take_scalar(const char **line)
{
    int scalar = 0;
    const char *colon =
        text_starts_with(*line, "scalar") ? entry_scan_whole(*line + 6, &scalar) : NULL;
    if (!colon || *colon != ':' || scalar < 1 || scalar > MAX_SCALARS)
        return -1;
    *line = colon + 1;
    return FIELD_SCALAR + scalar - 1;
}
