/* The header line of field files, in all its forms.
 *
 *   text and old binary   elements nx ny nz time step code
 *   #std                  #std word nx ny nz elements-here elements time step id files code p0 raw
 *
 * A code is "X Y Z U P T 1 2", with a digit for each scalar, or "XUPTS02", with their count. */
#include "results/field_layout.h"

#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "base/text_number.h"

enum { MOST_POINTS = 999, CLASSIC_CODE_WIDTH = 31, EARLY_CODE_START = 76, EARLY_CODE_WIDTH = 20 };
static const char stored_letters[] = "XUPT";

int field_header_components(const FieldHeader *header, int quantity)
{
    if (!header->has[quantity])
        return 0;
    return quantity <= STORED_VELOCITY ? header->dim : 1;
}

int field_header_nodes(const FieldHeader *header)
{
    return header->n * header->n * (header->dim == 3 ? header->n : 1);
}

int field_header_column(const FieldHeader *header, int quantity)
{
    int column = 0;
    for (int earlier = 0; earlier < quantity; earlier++)
        column += field_header_components(header, earlier);
    return column;
}

Rule field_header_rule(const FieldHeader *header, int quantity)
{
    return quantity == STORED_PRESSURE && header->raw_pressure ? rule_gauss(header->n - 2)
                                                               : rule_gll(header->n);
}

double field_header_bytes(const FieldHeader *header)
{
    return (double)header->element_count * field_header_nodes(header) *
           (field_header_column(header, MAX_STORED) + 1) * sizeof(double);
}

StoredName field_stored_name(int quantity)
{
    static const char *const names[] = {"coordinates", "velocity", "pressure", "temperature"};
    StoredName name;
    if (quantity < STORED_SCALAR)
        snprintf(name.text, sizeof name.text, "%s", names[quantity]);
    else
        snprintf(name.text, sizeof name.text, "scalar %d", quantity - STORED_SCALAR + 1);
    return name;
}

/* A place in a header. Once a number is missing, `ok` stays false. */
typedef struct {
    const char *at;
    bool ok;
} Cursor;

static int next_integer(Cursor *cursor)
{
    char *end = NULL;
    const long value = strtol(cursor->at, &end, 10);
    cursor->ok = cursor->ok && end != cursor->at && value >= 0 && value <= INT_MAX;
    cursor->at = end;
    return cursor->ok ? (int)value : 0;
}

static double next_real(Cursor *cursor)
{
    double value = 0;
    const char *end = text_scan_number(text_skip_blanks(cursor->at), &value);
    cursor->ok = cursor->ok && end;
    cursor->at = end ? end : cursor->at;
    return value;
}

/* Fortran prints stars for a number too long for its field. */
static int next_step(Cursor *cursor)
{
    cursor->at += strspn(cursor->at, " \t");
    const size_t stars = strspn(cursor->at, "*");
    cursor->at += stars;
    return stars > 0 ? 0 : next_integer(cursor);
}

static void next_grid(Cursor *cursor, FieldHeader *header)
{
    const int nx = next_integer(cursor);
    const int ny = next_integer(cursor);
    const int nz = next_integer(cursor);
    cursor->ok = cursor->ok && nx >= 2 && nx <= MOST_POINTS && ny == nx && (nz == nx || nz == 1);
    header->n = nx;
    header->dim = nz > 1 ? 3 : 2;
}

/* The code ends early at a letter that it cannot hold, as when the comment follows closely. */
static void parse_code(const char *code, size_t width, FieldHeader *header)
{
    const char *end = code + strnlen(code, width);
    for (; code < end; code++) {
        const char letter = (char)toupper((unsigned char)*code);
        const char *known = strchr(stored_letters, letter);
        if (known) {
            header->has[known - stored_letters] = true;
        } else if (letter >= '1' && letter <= '9') {
            header->has[STORED_SCALAR + letter - '1'] = true;
        } else if (letter == 'S') {
            char digits[3];
            snprintf(digits, sizeof digits, "%.*s", (int)(end - code - 1), code + 1);
            for (long scalar = strtol(digits, NULL, 10); scalar > 0; scalar--)
                header->has[STORED_SCALAR + scalar - 1] = true;
            return;
        } else if (!strchr(" \tYZ", letter)) {
            return;
        }
    }
}

static bool parse_classic_words(const char *line, FieldHeader *header)
{
    Cursor cursor = {line, true};
    *header = (FieldHeader){.element_count = next_integer(&cursor)};
    next_grid(&cursor, header);
    header->time = next_real(&cursor);
    header->step = next_step(&cursor);
    if (!cursor.ok || header->element_count == 0 || !isblank((unsigned char)*cursor.at))
        return false;
    parse_code(cursor.at, CLASSIC_CODE_WIDTH, header);
    return field_header_column(header, MAX_STORED) > 0;
}

bool field_header_parse_classic(const char *line, FieldHeader *header)
{
    /* In the oldest form, (4I4, E14.7, I5), a step of five digits touches the time. */
    enum { TIME_END = 30, EXPONENT_WIDTH = 4 };
    if (strlen(line) <= TIME_END || !strchr("EeDd", line[TIME_END - EXPONENT_WIDTH]) ||
        !isdigit((unsigned char)line[TIME_END]))
        return parse_classic_words(line, header);
    char *spaced = string_format("%.*s %s", TIME_END, line, line + TIME_END);
    const bool ok = parse_classic_words(spaced, header);
    free(spaced);
    return ok;
}

/* The owner ends the text, after a slash, at which a Fortran program stops reading. */
enum { OWNER_START = STD_TEXT_SIZE - 10 };

bool field_header_parse_std(const char *text, FieldHeader *header, PartHeader *part)
{
    Cursor cursor = {text + strlen("#std"), true};
    *header = (FieldHeader){.word_size = next_integer(&cursor)};
    next_grid(&cursor, header);
    part->element_count = next_integer(&cursor);
    header->element_count = next_integer(&cursor);
    header->time = next_real(&cursor);
    header->step = next_step(&cursor);
    part->id = next_integer(&cursor);
    part->file_count = next_integer(&cursor);
    if (cursor.at - text == EARLY_CODE_START) { /* the form of 2006 */
        parse_code(cursor.at, EARLY_CODE_WIDTH, header);
    } else {
        const char *code = cursor.at + strspn(cursor.at, " ");
        Cursor optional = {code + strcspn(code, " "), true};
        parse_code(code, (size_t)(optional.at - code), header);
        next_real(&optional);
        header->raw_pressure = header->has[STORED_PRESSURE] && header->n > 2 &&
                               optional.at[strspn(optional.at, " ")] == 'T';
    }
    if (strlen(text) == STD_TEXT_SIZE && text[OWNER_START] == '/')
        header->owner = (uint32_t)strtoul(text + OWNER_START + 1, NULL, 16);
    return cursor.ok && (header->word_size == 4 || header->word_size == 8) &&
           header->element_count > 0 && part->element_count <= header->element_count &&
           part->id < part->file_count && field_header_column(header, MAX_STORED) > 0;
}

enum { CODE_SIZE = 32 };

/* As in "XUPTS02". */
static void format_counted_code(const FieldHeader *header, char code[CODE_SIZE])
{
    size_t length = 0;
    for (int quantity = 0; quantity < STORED_SCALAR; quantity++)
        if (header->has[quantity])
            code[length++] = stored_letters[quantity];
    code[length] = '\0';
    const int scalars =
        field_header_column(header, MAX_STORED) - field_header_column(header, STORED_SCALAR);
    if (scalars > 0)
        snprintf(code + length, CODE_SIZE - length, "S%02d", scalars);
}

/* As in "X Y U P T 1 2", padded to its 30 columns. */
static void format_spelt_code(const FieldHeader *header, char code[CODE_SIZE])
{
    static const char letters[] = "XYZUPT123456789";
    memset(code, ' ', CODE_SIZE);
    for (int k = 0, used = 0; letters[k]; k++)
        if (k < 3 ? k < field_header_components(header, STORED_COORDINATES) : header->has[k - 2])
            code[2 * used++] = letters[k];
    code[2 * strlen(letters)] = '\0';
}

char *field_header_format_classic(const FieldHeader *header)
{
    enum { SPELT_SCALARS = 9, FEW_ELEMENTS = 10000 };
    const int count = header->element_count, n = header->n, nz = header->dim == 3 ? n : 1;
    char code[CODE_SIZE];
    if (field_header_column(header, MAX_STORED) >
        field_header_column(header, STORED_SCALAR + SPELT_SCALARS)) {
        format_counted_code(header, code);
        return string_format("%10d %2d %2d %2d %18.9E %9ld %s", count, n, n, nz, header->time,
                             header->step % 1000000000, code);
    }
    format_spelt_code(header, code);
    if (count >= FEW_ELEMENTS)
        return string_format("%10d%4d%4d%4d%18.9E%9ld %s", count, n, n, nz, header->time,
                             header->step % 100000000, code);
    /* An exponent of three digits would run into the column before it. */
    const double time = fabs(header->time) < 1e-99 ? 0 : header->time;
    return string_format("%4d%4d%4d%4d%14.7E%5ld %s", count, n, n, nz, time, header->step % 100000,
                         code);
}

void field_header_format_std(const FieldHeader *header, char text[STD_TEXT_SIZE + 1])
{
    char code[CODE_SIZE];
    format_counted_code(header, code);

    /* Other programs cut this line by column, so no field may outgrow its width. */
    const int time_digits = header->time < 0 ? 12 : 13;
    const long step = header->step % 1000000000;
    const double thermodynamic_pressure = 1;
    char *line =
        string_format("#std %1d %2d %2d %2d %10d %10d %20.*E %9ld %6d %6d %-10s%15.7E %c",
                      header->word_size, header->n, header->n, header->dim == 3 ? header->n : 1,
                      header->element_count, header->element_count, time_digits, header->time, step,
                      0, 1, code, thermodynamic_pressure, header->raw_pressure ? 'T' : 'F');
    snprintf(text, STD_TEXT_SIZE + 1, "%-*s", STD_TEXT_SIZE, line);
    if (header->owner)
        snprintf(text + OWNER_START, STD_TEXT_SIZE + 1 - OWNER_START, "/ %08x", header->owner);
    free(line);
}
