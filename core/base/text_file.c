/* Decoding a text file, and cutting it into lines. */
#include <errno.h>
#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/text.h"
#include "base/text_memory.h"

char *text_read_bytes(const char *path, size_t *size, Error *error)
{
    int64_t length = 0;
    FILE *stream = path_open(path, &length, error);
    if (!stream)
        return NULL;
    if (!memory_check((double)length, path, "check that this is the right file", error)) {
        fclose(stream);
        return NULL;
    }
    char *bytes = memory_resize(NULL, (size_t)length + 1, 1);
    *size = fread(bytes, 1, (size_t)length, stream);
    bytes[*size] = '\0';
    if (ferror(stream)) {
        error_input(error, path, 0, "cannot be read (%s); check the disk", strerror(errno));
        free(bytes);
        bytes = NULL;
    }
    fclose(stream);
    return bytes;
}

typedef struct {
    int width; /* bytes per code unit */
    bool big_endian;
} Encoding;

/* Without a mark, the zeros of an ASCII first character give a wide encoding away. */
static Encoding find_encoding(const unsigned char *b, size_t size)
{
    if (size < 4)
        return (Encoding){1, false};
    if (!b[0] && !b[1] && b[3])
        return (Encoding){4, true};
    if (b[0] && !b[2] && !b[3])
        return (Encoding){4, false};
    if ((b[0] == 0xFE && b[1] == 0xFF) || (!b[0] && !b[2] && b[1]))
        return (Encoding){2, true};
    if ((b[0] == 0xFF && b[1] == 0xFE) || (b[0] && !b[1] && !b[3]))
        return (Encoding){2, false};
    return (Encoding){1, false};
}

static uint32_t code_unit(const unsigned char *at, Encoding encoding)
{
    uint32_t unit = 0;
    for (int k = 0; k < encoding.width; k++)
        unit = unit << 8 | at[encoding.big_endian ? k : encoding.width - 1 - k];
    return unit;
}

static uint32_t next_narrow(const unsigned char **at)
{
    const unsigned char *b = (*at)++;
    const int more = *b < 0xC2 || *b > 0xF4 ? 0 : *b >= 0xF0 ? 3 : *b >= 0xE0 ? 2 : 1;
    uint32_t code = more ? *b & (0x3FU >> more) : *b;
    for (int k = 1; k <= more; k++) {
        if ((b[k] & 0xC0) != 0x80)
            return *b;
        code = code << 6 | (b[k] & 0x3FU);
    }
    *at += more;
    return code;
}

uint32_t text_next_character(const char **at)
{
    const unsigned char *next = (const unsigned char *)*at;
    const uint32_t code = next_narrow(&next);
    *at = (const char *)next;
    return code;
}

static uint32_t next_wide(const unsigned char **at, const unsigned char *end, Encoding encoding)
{
    uint32_t code = code_unit(*at, encoding);
    *at += encoding.width;
    if (encoding.width == 2 && code >> 10 == 0x36 && end - *at >= 2) {
        code = 0x10000 + ((code & 0x3FF) << 10 | (code_unit(*at, encoding) & 0x3FF));
        *at += 2;
    }
    return code;
}

/* Word processors and web pages put look-alikes in place of blanks and minus signs. */
static char *put_character(char *out, uint32_t code)
{
    if (code == 0xFEFF || code == 0x200B)
        return out;
    if (code == 0xA0 || code == 0x202F || (code >= 0x2000 && code <= 0x200A))
        code = ' ';
    else if (code == 0x2212 || code == 0x2013)
        code = '-';
    else if (code >> 11 == 0x1B || code > 0x10FFFF) /* half a pair, or no character at all */
        code = 0xFFFD;
    const int more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    *out++ = (char)(more ? 0xFF80U >> more | code >> 6 * more : code);
    for (int k = more - 1; k >= 0; k--)
        *out++ = (char)(0x80 | (code >> 6 * k & 0x3F));
    return out;
}

static bool is_plain(const char *bytes, size_t size)
{
    unsigned char seen = 0;
    for (size_t k = 0; k < size; k++)
        seen |= (unsigned char)bytes[k];
    return seen < 0x80 && strcspn(bytes, "\r\x1A\x1B") == size;
}

/* Text that is copied from a terminal's output may hold its codes for colours, as ESC [ 32 m. */
static char *drop_colour_code(const char *start, char *end)
{
    char *at = end - 1;
    while (at > start && (text_is_digit(at[-1]) || at[-1] == ';'))
        at--;
    return at - start >= 2 && at[-1] == '[' && at[-2] == '\x1B' ? at - 2 : end;
}

/* Returns UTF-8 with LF ends. No character grows by more than twice. */
static char *decode(const char *bytes, size_t *size)
{
    const unsigned char *at = (const unsigned char *)bytes, *end = at + *size;
    const Encoding encoding = find_encoding(at, *size);
    char *decoded = memory_resize(NULL, *size + 1, 2), *out = decoded;
    for (uint32_t before = 0; end - at >= encoding.width;) {
        const uint32_t code = encoding.width > 1 ? next_wide(&at, end, encoding) : next_narrow(&at);
        if (code == 0x1A && at == end) /* the DOS end-of-file mark */
            break;
        if (code != '\n' || before != '\r')
            out = put_character(out, code == '\r' ? '\n' : code);
        if (code == 'm')
            out = drop_colour_code(decoded, out);
        before = code;
    }
    *out = '\0';
    *size = (size_t)(out - decoded);
    return decoded;
}

char *text_decode(char *bytes, size_t *size)
{
    if (is_plain(bytes, *size))
        return bytes;
    char *decoded = decode(bytes, size);
    free(bytes);
    return decoded;
}

static void split_lines(Text *text)
{
    for (char *line = text->bytes; *line;) {
        char *end = strchr(line, '\n');
        char *next = end ? end + 1 : line + strlen(line);
        for (end = end ? end : next; end > line && text_is_blank(end[-1]);)
            end--;
        *end = '\0';
        text->lines = memory_grow(text->lines, (size_t)text->line_count, sizeof *text->lines);
        text->lines[text->line_count++] = line;
        line = next;
    }
}

/* Takes over the bytes. */
static Text *text_from_bytes(const char *path, char *bytes, size_t size, bool *binary)
{
    Text *text = NEW(Text);
    text->path = string_copy(path);
    text->bytes = text_decode(bytes, &size);
    text->unended = size > 0 && text->bytes[size - 1] != '\n';
    *binary = strlen(text->bytes) < size;
    split_lines(text);
    return text;
}

Text *text_from_string(const char *path, const char *string)
{
    return text_from_bytes(path, string_copy(string), strlen(string), &(bool){false});
}

Text *text_read(const char *path, Error *error)
{
    size_t size = 0;
    char *bytes = text_read_bytes(path, &size, error);
    if (!bytes)
        return NULL;
    bool binary = false;
    Text *text = text_from_bytes(path, bytes, size, &binary);
    if (binary) {
        error_input(error, path, text->line_count > 0 ? text->line_count : 1,
                    "holds binary data (a NUL byte) where text is expected; check that this is the "
                    "right file");
        text_destroy(text);
        return NULL;
    }
    return text;
}

void text_destroy(Text *text)
{
    if (!text)
        return;
    free(text->path);
    free(text->lines);
    free(text->bytes);
    free(text);
}

static Phrase doubt_line(const char *path, long number, const char *line)
{
    const char *end = line + strlen(line), *start = end;
    while (start > line && strchr("0123456789.+-/EeDd", start[-1]))
        start--;
    const bool in_word = start > line && (text_is_letter(start[-1]) || start[-1] == '_');
    if (in_word)
        start += strcspn(start, "+-/");
    if (!text_is_digit(start[strspn(start, "+-./")]) || strpbrk(line, "#!"))
        return (Phrase){""};
    return phrase_format("%s:%ld: the file ends in %.40s with no line end; if it is cut off, that "
                         "number is wrong",
                         path, number, start);
}

Phrase text_doubt(const Text *text)
{
    return text->unended
               ? doubt_line(text->path, text->line_count, text->lines[text->line_count - 1])
               : (Phrase){""};
}

Phrase text_doubt_bytes(const char *path, const char *bytes)
{
    long number = 1;
    for (const char *end; (end = strchr(bytes, '\n')); number++)
        bytes = end + 1;
    return doubt_line(path, number, bytes);
}

bool text_ends_within(const Text *text, const char *whole)
{
    const char *last = text->unended ? text_skip_blanks(text->lines[text->line_count - 1]) : "";
    return *last && text_starts_with(whole, last);
}
