#include "prenek/import/scanner.h"

#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/text_number.h"

static bool needs_decoding(const char *bytes, size_t size)
{
    const size_t first_line = strcspn(bytes, "\r\n");
    const bool marked = strncmp(bytes, "\xFF\xFE", 2) == 0 || strncmp(bytes, "\xFE\xFF", 2) == 0 ||
                        strncmp(bytes, "\xEF\xBB\xBF", 3) == 0;
    return marked || (bytes[first_line] == '\r' && strlen(bytes) == size);
}

static char *decoded(const char *path, size_t *size, Error *error)
{
    Text *text = text_read(path, error);
    if (!text)
        return NULL;
    *size = 0;
    for (long k = 0; k < text->line_count; k++)
        *size += strlen(text->lines[k]) + 1;
    char *bytes = NEW_ARRAY(char, *size + 1), *end = bytes;
    for (long k = 0; k < text->line_count; k++)
        end = stpcpy(stpcpy(end, text->lines[k]), "\n");
    text_destroy(text);
    return bytes;
}

bool scanner_open(Scanner *scanner, const char *path, Error *error)
{
    size_t size = 0;
    char *bytes = text_read_bytes(path, &size, error);
    if (bytes && needs_decoding(bytes, size)) {
        free(bytes);
        bytes = decoded(path, &size, error);
    }
    *scanner = (Scanner){path, bytes, bytes, bytes ? bytes + size : NULL, .error = error};
    return bytes != NULL;
}

void scanner_close(Scanner *scanner)
{
    free(scanner->bytes);
}

bool scanner_fail(Scanner *scanner, const char *format, ...)
{
    if (scanner->failed)
        return false;
    scanner->failed = true;
    char message[ERROR_MESSAGE_SIZE];
    va_list values;
    va_start(values, format);
    vsnprintf(message, sizeof message, format, values);
    va_end(values);
    long line = 1;
    for (const char *at = scanner->bytes; at < scanner->at && line > 0; at++)
        line = *at ? line + (*at == '\n') : 0; /* a binary file has no lines */
    return error_input(scanner->error, scanner->path, line, "%s", message);
}

bool scanner_has_more(Scanner *scanner)
{
    scanner->at += strspn(scanner->at, " \t\r\n");
    return scanner->at < scanner->end && !scanner->failed;
}

static double take_number(Scanner *scanner, int size, char kind)
{
    double value = 0;
    if (scanner->binary ? scanner->failed || scanner->end - scanner->at < size
                        : !scanner_has_more(scanner))
        return scanner_fail(scanner, "the file ends too soon; it is cut off, so write it again");
    if (scanner->binary) {
        scanner->at += size;
        return number_from_bytes(scanner->at - size, size, kind, scanner->swapped);
    }
    const char *end = text_scan_number(scanner->at, &value);
    if (!end)
        return scanner_fail(scanner, "a number is expected here, not '%.*s'; write the file again",
                            (int)fmin(20, (double)strcspn(scanner->at, " \t\r\n")), scanner->at);
    scanner->at = end;
    return value;
}

double scanner_real(Scanner *scanner, int size)
{
    return take_number(scanner, size, 'f');
}

int64_t scanner_integer(Scanner *scanner, int size)
{
    const double value = take_number(scanner, size, 'i');
    if (value != floor(value) || fabs(value) > 1e15)
        return scanner_fail(scanner,
                            "a whole number is expected here, not %g; write the file again", value);
    return (int64_t)value;
}

int scanner_count(Scanner *scanner, int size)
{
    const int64_t count = scanner_integer(scanner, size);
    if (count < 0 || count > scanner->end - scanner->at || count > INT_MAX / 2)
        return scanner_fail(scanner,
                            "a count of %lld is more than the file holds; it is cut off or "
                            "damaged, so write it again",
                            (long long)count);
    return (int)count;
}

void scanner_skip_line(Scanner *scanner)
{
    const char *end = memchr(scanner->at, '\n', (size_t)(scanner->end - scanner->at));
    scanner->at = end ? end + 1 : scanner->end;
}

char *scanner_line(Scanner *scanner)
{
    char *line = text_trimmed_copy(scanner->at, strcspn(scanner->at, "\r\n"));
    scanner_skip_line(scanner);
    return line;
}

const char *bytes_find(const char *from, const char *end, const char *word)
{
    const size_t length = strlen(word);
    for (; (from = memchr(from, *word, (size_t)(end - from))); from++)
        if ((size_t)(end - from) >= length && memcmp(from, word, length) == 0)
            return from;
    return NULL;
}
