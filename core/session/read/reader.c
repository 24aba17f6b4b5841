#include "session/read/reader.h"

#include <stdarg.h>
#include <string.h>

#include "base/memory.h"

static long next_line(const Reader *reader)
{
    long index = reader->line;
    while (index < reader->text->line_count && !*reader->text->lines[index])
        index++;
    return index;
}

static char *last_taken(const Reader *reader)
{
    return reader->text->lines[reader->line - 1];
}

const char *reader_peek(const Reader *reader)
{
    const long index = next_line(reader);
    return index < reader->text->line_count ? reader->text->lines[index] : NULL;
}

const char *reader_take(Reader *reader, const char *what)
{
    reader->line = next_line(reader) + 1;
    if (reader->line <= reader->text->line_count)
        return last_taken(reader);
    reader->line = reader->text->line_count;
    if (reader->line == 0) {
        reader_fail(reader, "the file is empty; copy or write it again");
        return NULL;
    }
    reader_fail(reader, "the file ends before %s; it is cut off, or a count above is too large",
                what);
    return NULL;
}

bool reader_fail(const Reader *reader, const char *format, ...)
{
    char message[ERROR_MESSAGE_SIZE];
    va_list values;
    va_start(values, format);
    vsnprintf(message, sizeof message, format, values);
    va_end(values);
    return error_input(reader->error, reader->text->path, reader->line > 0 ? reader->line : 1, "%s",
                       message);
}

bool reader_expected(const Reader *reader, const char *what)
{
    return reader_fail(
        reader, "expected %s, but found \"%.80s\"; %s", what, text_skip_blanks(last_taken(reader)),
        reader_peek(reader) ? "mend this line, or look above for a wrong count or a missing line"
                            : "the file seems to be cut off");
}

bool reader_accept(const Reader *reader, const char *fault)
{
    return !fault ||
           reader_fail(reader, "\"%.80s\" %s", text_skip_blanks(last_taken(reader)), fault);
}

bool reader_end_values(const Reader *reader, FreeValues values)
{
    return reader_accept(
        reader, values.repeats > 0
                    ? "has a repeat count that gives too many values; write the number itself"
                    : typed_tail_fault(values.at));
}

bool reader_count(Reader *reader, const char *what, int *count)
{
    const char *line = reader_take(reader, what);
    if (!line)
        return false;
    FreeValues values = {.at = line};
    if (!free_integer(&values, count) || *count < 0)
        return reader_expected(reader, what);
    if (!reader_end_values(reader, values))
        return false;
    if (*count > reader->text->line_count - reader->line)
        return reader_fail(reader,
                           "%s is %d, more than the file holds; it is cut off, or this "
                           "count is wrong",
                           what, *count);
    return true;
}

bool reader_skip_count(Reader *reader, const char *what)
{
    const char *line = reader_take(reader, what);
    int count = 0;
    return line &&
           (free_integer(&(FreeValues){.at = line}, &count) || reader_expected(reader, what));
}

bool reader_title(Reader *reader, const char *keyword)
{
    char what[64];
    snprintf(what, sizeof what, "the title of the %s section", keyword);
    const char *line = reader_take(reader, what);
    return line && (*text_skip_blanks(line) == '*' || text_find(line, keyword) ||
                    reader_expected(reader, what));
}

bool reader_numbers(Reader *reader, const char *what, int count, double *numbers)
{
    FreeValues values = {.at = reader_take(reader, what)};
    if (!values.at)
        return false;
    int found = 0;
    while (found < count && free_number(&values, &numbers[found]))
        found++;
    double more = 0;
    return found == count && !free_number(&values, &more) ? reader_end_values(reader, values)
                                                          : reader_expected(reader, what);
}

Value reader_statement(const Reader *reader, const char *start)
{
    const int column = (int)(text_skip_blanks(start) - last_taken(reader));
    return (Value){
        .statement = last_taken(reader) + column, .line = reader->line, .column = column};
}

Value reader_owned_statement(const Reader *reader, const char *start)
{
    Value value = reader_statement(reader, start);
    value.statement = string_copy(value.statement);
    return value;
}

void keep_line(KeptLine **lines, int *count, const Reader *reader)
{
    *lines = memory_grow(*lines, (size_t)*count, sizeof **lines);
    (*lines)[(*count)++] = (KeptLine){string_copy(last_taken(reader)), reader->line};
}
