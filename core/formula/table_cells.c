#include "formula/table_cells.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "base/text_number.h"

/* Turns a minus sign, a no-break space or a full-width form into ASCII, moving to its last byte. */
static char plain_letter(const char **at)
{
    const char *start = *at;
    if (text_starts_with(start, "\u00a0")) {
        *at += 1;
        return ' ';
    }
    const bool wide = text_starts_with(start, "\xef\xbc") && start[2];
    if (!wide && !text_starts_with(start, "\u2212"))
        return *start;
    *at += 2;
    return (char)(wide ? (unsigned char)start[2] - 0x60 : '-');
}

/* A spreadsheet's errors begin with # too. */
static bool begins_comment(const char *at)
{
    static const char *const errors[] = {"#N/A",  "#DIV/0!", "#VALUE!", "#REF!",
                                         "#NUM!", "#NAME?",  "#NULL!",  "#ERROR!"};
    for (int k = 0; k < COUNT_OF(errors); k++)
        if (text_starts_with(at, errors[k]))
            return false;
    return *at == '#' || *at == '!';
}

const char *cell_take(const char *at, char separator, char cell[CELL_SIZE])
{
    size_t length = 0;
    for (bool quoted = false; *at; at++) {
        if (!quoted && (separator == ' ' ? length > 0 && text_is_blank(*at) : *at == separator))
            break;
        const char letter = plain_letter(&at);
        if (letter == '"')
            quoted = !quoted;
        else if (length + 1 < CELL_SIZE && (length > 0 || !text_is_blank(letter)))
            cell[length++] = letter;
    }
    while (length > 0 && text_is_blank(cell[length - 1]))
        length--;
    cell[length] = '\0';
    return *at ? at + 1 : NULL;
}

bool cell_number(const char *cell, double *number)
{
    char pointed[CELL_SIZE];
    const size_t length = strlen(cell);
    memcpy(pointed, cell, length + 1);
    if (strchr(pointed, ','))
        *strchr(pointed, ',') = '.';
    const char *end = text_scan_number(pointed, number);
    return end && !*end && length + 1 < CELL_SIZE;
}

char *cells_without_comment(const char *line)
{
    char *content = string_copy(line);
    for (char *at = content; *at; at++)
        if (begins_comment(at) && (at == content || text_is_blank(at[-1])))
            at[0] = at[1] = '\0';
    return content;
}

void marks_notice(DecimalMarks *marks, const char *cell, long line)
{
    cell += strspn(cell, "+-");
    const char *comma = strchr(cell, ',');
    if (!marks->point && strchr(cell, '.'))
        marks->point = line;
    if (!marks->comma && comma)
        marks->comma = line;
    if (!marks->sure_comma && comma &&
        (*cell == '0' || comma == cell || comma - cell > 3 || strlen(comma) != 4))
        marks->sure_comma = line;
}

bool marks_check(const DecimalMarks *marks, const char *path, Error *error)
{
    if (marks->comma && (marks->point || !marks->sure_comma))
        return error_input(error, path, marks->comma,
                           "the comma in this row may mark decimals or thousands%s; save the "
                           "numbers with decimal points, and no mark for thousands",
                           marks->point ? ", as other numbers have points" : "");
    return true;
}
