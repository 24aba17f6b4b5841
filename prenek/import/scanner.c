#include "prenek/import/scanner.h"

#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/text_number.h"

/* Each binary form has zero bytes, but not as UTF-16 has them, after or before its first letters.
 */
static bool is_text(const char *bytes, size_t size)
{
    const bool marked = strncmp(bytes, "\xFF\xFE", 2) == 0 || strncmp(bytes, "\xFE\xFF", 2) == 0;
    const bool wide =
        size >= 4 && !bytes[0] != !bytes[1] && !bytes[0] == !bytes[2] && !bytes[1] == !bytes[3];
    return marked || wide || strlen(bytes) == size;
}

bool scanner_open(Scanner *scanner, const char *path, Error *error)
{
    size_t size = 0;
    char *bytes = text_read_bytes(path, &size, error);
    if (!bytes)
        return false;
    if (is_text(bytes, size))
        bytes = text_decode(bytes, &size);
    *scanner = (Scanner){path, bytes, bytes, bytes + size, .error = error};
    if (size > 0)
        return true;
    free(bytes);
    return error_input(error, path, 1, "the file is empty; write it again");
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
    for (const char *at = scanner->bytes; at < scanner->at && at + 1 < scanner->end && line > 0;
         at++)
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
