/* Reading text field files. Each dump is a header line, an error estimate for each element, and
 * then a row of all columns for each node of each element.
 *
 * Such a file can be larger than a rank's memory, so it is streamed: opening counts the words and
 * notes where each element starts, and reading converts only the column that is wanted. */
#include "results/field_layout.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/text.h"
#include "base/text_number.h"

enum { WORD_SIZE = 64, LINE_SIZE = 256, END_OF_FILE_MARK = 0x1a };

typedef struct {
    FILE *stream;
    FieldEncoding encoding;
    int next;        /* the character after those taken, or EOF */
    TextPosition at; /* of `next` */
} Scanner;

static int read_character(Scanner *scanner)
{
    const int first = getc_unlocked(scanner->stream);
    if (scanner->encoding == TEXT_BYTES || first == EOF)
        return first;
    const int second = getc_unlocked(scanner->stream);
    if (second == EOF)
        return EOF;
    return scanner->encoding == TEXT_UTF16_BIG ? first << 8 | second : second << 8 | first;
}

static void advance(Scanner *scanner)
{
    const int taken = scanner->next;
    scanner->next = read_character(scanner);
    scanner->at.offset += scanner->encoding == TEXT_BYTES ? 1 : 2;
    scanner->at.line += taken == '\n' || (taken == '\r' && scanner->next != '\n');
}

static void move_to(Scanner *scanner, TextPosition position)
{
    const bool moved = fseeko(scanner->stream, position.offset, SEEK_SET) == 0;
    scanner->next = moved ? read_character(scanner) : EOF;
    scanner->at = position;
}

static bool is_line_end(int character)
{
    return character == '\n' || character == '\r' || character == EOF;
}

static bool is_separator(int character)
{
    return character == ' ' || character == '\t' || character == ',' ||
           character == END_OF_FILE_MARK || is_line_end(character);
}

/* Takes characters until `ends` says so. Those beyond ASCII or the buffer become a '?'. */
static size_t take_until(Scanner *scanner, bool (*ends)(int), char *text, size_t size)
{
    size_t length = 0;
    for (; !ends(scanner->next); advance(scanner)) {
        if (length + 1 < size)
            text[length++] = (char)(scanner->next > 0 && scanner->next < 128 ? scanner->next : '?');
        else
            text[length - 1] = '?';
    }
    text[length] = '\0';
    return length;
}

/* False at the end of the file. */
static bool take_word(Scanner *scanner, char word[WORD_SIZE])
{
    while (scanner->next != EOF && is_separator(scanner->next))
        advance(scanner);
    return take_until(scanner, is_separator, word, WORD_SIZE) > 0;
}

/* Takes the next line that is not blank. False at the end of the file. */
static bool take_line(Scanner *scanner, char line[LINE_SIZE])
{
    for (; scanner->next != EOF; advance(scanner)) {
        take_until(scanner, is_line_end, line, LINE_SIZE);
        if (line[strspn(line, " \t,\x1a")] != '\0')
            return true;
    }
    return false;
}

static void skip_byte_order_mark(Scanner *scanner)
{
    unsigned char mark[3] = {0};
    const size_t length = fread(mark, 1, sizeof mark, scanner->stream);
    if (length > 1 && (mark[0] == 0xff || mark[1] == 0))
        scanner->encoding = TEXT_UTF16_LITTLE;
    else if (length > 1 && (mark[0] == 0xfe || mark[0] == 0))
        scanner->encoding = TEXT_UTF16_BIG;
    const bool is_utf8 = memcmp(mark, "\xef\xbb\xbf", sizeof mark) == 0;
    move_to(scanner, (TextPosition){is_utf8 ? 3 : mark[0] >= 0xfe ? 2 : 0, 1});
}

static size_t unsigned_length(const char *word)
{
    return strlen(word + (word[0] == '-'));
}

static bool skip_words(Scanner *scanner, int64_t count)
{
    char words[2][WORD_SIZE] = {"", ""};
    for (int64_t k = count - 1; k >= 0; k--)
        if (!take_word(scanner, words[k % 2]))
            return false;
    /* The last newline may be missing, but a last number shorter than the one before is cut. */
    return scanner->next != EOF || unsigned_length(words[0]) >= unsigned_length(words[1]);
}

/* Passes over the dump whose header has just been taken, noting where its elements start. */
static bool scan_dump(FieldFile *file, Scanner *scanner, int64_t file_size, Error *error)
{
    const FieldHeader *header = &file->header;
    const int64_t per_element =
        (int64_t)field_header_nodes(header) * field_header_column(header, MAX_STORED);
    const long header_line = scanner->at.line;
    if (2.0 * header->element_count * (double)per_element > (double)file_size)
        return error_input(error, file->path, header_line,
                           "the file is cut off: it is too short for the %d elements that this "
                           "header gives; " REMEDY_CUT_OFF,
                           header->element_count);
    file->start = memory_resize(file->start, (size_t)header->element_count, sizeof *file->start);
    bool whole = skip_words(scanner, header->element_count);
    for (int element = 0; element < header->element_count; element++) {
        file->start[element] = scanner->at;
        whole = whole && skip_words(scanner, per_element);
        if (!whole)
            return error_input(error, file->path, scanner->at.line,
                               "the file is cut off in element %d of %d; " REMEDY_CUT_OFF,
                               element + 1, header->element_count);
    }
    char rest[LINE_SIZE];
    take_until(scanner, is_line_end, rest, sizeof rest);
    if (rest[strspn(rest, " \t,\x1a")] == '\0')
        return true;
    return error_input(error, file->path, scanner->at.line,
                       "the dump that starts at line %ld does not have the number of values that "
                       "its header calls for; restore the file from a copy",
                       header_line);
}

/* Takes in the dump whose header is `line`. */
static bool take_dump(FieldFile *file, Scanner *scanner, const char *line, int64_t file_size,
                      Error *error)
{
    if (!field_header_parse_classic(line, &file->header))
        return error_input(error, file->path, scanner->at.line,
                           file->dump == 0 ? "this is not a field file's header; name a dump, such "
                                             "as NAME.fld or NAME0.f00001"
                                           : "the dump has ended, but this is not the header of "
                                             "another; remove the rest of the file");
    if (!scan_dump(file, scanner, file_size, error))
        return file->dump > 0 &&
               error_append(error, " (dump %d in this file is whole)", file->dump);
    file->dump++;
    file->begin = file->end;
    file->end = scanner->at;
    return true;
}

static bool find_dump(FieldFile *file, Scanner *scanner, int64_t file_size, int dump, Error *error)
{
    char line[LINE_SIZE];
    while ((dump <= 0 || file->dump < dump) && take_line(scanner, line))
        if (!take_dump(file, scanner, line, file_size, error))
            return false;
    const int found = file->dump;
    if (found == 0)
        return error_input(error, file->path, 1, "is empty; " REMEDY_CUT_OFF);
    if (found < dump)
        return error_input(error, file->path, 0,
                           "ends with dump %d, so there is no dump %d; leave the number out to get "
                           "the last",
                           found, dump);
    return true;
}

bool field_text_open(FieldFile *file, int dump, Error *error)
{
    int64_t size = 0;
    Scanner scanner = {.stream = path_open(file->path, &size, error)};
    if (!scanner.stream)
        return false;
    skip_byte_order_mark(&scanner);
    file->encoding = scanner.encoding;
    if (file->dump > 0)
        move_to(&scanner, file->end);
    file->end = scanner.at;
    const bool ok = find_dump(file, &scanner, size, dump, error);
    fclose(scanner.stream);
    return ok;
}

bool field_file_next(FieldFile *file, bool *found, Error *error)
{
    *found = false;
    if (file->layout != LAYOUT_TEXT)
        return true;
    int64_t size = 0;
    Scanner scanner = {.stream = path_open(file->path, &size, error), .encoding = file->encoding};
    if (!scanner.stream)
        return false;
    char line[LINE_SIZE];
    move_to(&scanner, file->end);
    *found = take_line(&scanner, line);
    const bool ok = !*found || take_dump(file, &scanner, line, size, error);
    fclose(scanner.stream);
    return ok;
}

/* Fortran prints stars for a number too large. */
static bool parse_real(const char *word, double *value)
{
    *value = 0;
    const char *end = text_scan_written(word, value);
    if (end || isinf(*value))
        return !end || !*end;
    *value = INFINITY;
    word += *word == '+' || *word == '-';
    return *word == '*' || text_starts_with(word, "INF") || text_starts_with(word, "NAN");
}

static bool read_element(const FieldFile *file, Scanner *scanner, int column, double *values,
                         Error *error)
{
    const int columns = field_header_column(&file->header, MAX_STORED);
    const int nodes = field_header_nodes(&file->header);
    char word[WORD_SIZE];
    for (int node = 0; node < nodes; node++)
        for (int k = 0; k < columns; k++) {
            if (!take_word(scanner, word))
                return error_input(error, file->path, scanner->at.line,
                                   "the file changed while it was being read; try again");
            if (k == column && !parse_real(word, &values[node]))
                return error_input(error, file->path, scanner->at.line,
                                   "'%s' is not a number; correct it, or use another dump", word);
        }
    return true;
}

bool field_text_read(const FieldFile *file, const FieldRequest *request, Error *error)
{
    Scanner scanner = {.stream = path_open(file->path, NULL, error), .encoding = file->encoding};
    if (!scanner.stream)
        return false;
    const int column = field_header_column(&file->header, request->quantity) + request->component;
    const size_t nodes = (size_t)field_header_nodes(&file->header);
    bool ok = true;
    for (int k = 0; k < request->count && ok; k++) {
        const FieldEntry entry = request->entries[k];
        if (scanner.at.offset != file->start[entry.place].offset)
            move_to(&scanner, file->start[entry.place]);
        ok = read_element(file, &scanner, column, request->values + (size_t)entry.index * nodes,
                          error);
    }
    fclose(scanner.stream);
    return ok;
}
