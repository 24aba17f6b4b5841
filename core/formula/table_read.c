/* The rows of a table, as people and spreadsheets save them. The separator is the one that makes
 * the most lines into rows of numbers. What could be read in two ways is refused. */
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "base/text_number.h"
#include "base/typed_number.h"
#include "formula/table.h"

enum { CELL_SIZE = 80 };

typedef struct {
    int count; /* of cells, from the first to the last that is not empty */
    char cells[2][CELL_SIZE];
    bool numeric[2];
    double numbers[2];
} Line;

typedef struct {
    const Text *text;
    int columns[2];
    char separator; /* a blank stands for any run of blanks and tabs */
    long *lines;    /* [row], from 1 */
    /* The first line with a decimal point, with a comma, and with one that cannot mark thousands.
     */
    long point, comma, sure_comma;
} Sheet;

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

/* Copies a cell without its quotes and outer blanks, and returns where the next begins, or NULL. */
static const char *take_cell(const char *at, char separator, char cell[CELL_SIZE])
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

static bool cell_number(const char *cell, double *number)
{
    char pointed[CELL_SIZE];
    const size_t length = strlen(cell);
    memcpy(pointed, cell, length + 1);
    if (strchr(pointed, ','))
        *strchr(pointed, ',') = '.';
    const char *end = text_scan_number(pointed, number);
    return end && !*end && length + 1 < CELL_SIZE;
}

static Line split_line(const Sheet *sheet, long index)
{
    Line line = {0};
    char *content = string_copy(sheet->text->lines[index]), cell[CELL_SIZE];
    for (char *at = content; *at; at++)
        if (begins_comment(at) && (at == content || text_is_blank(at[-1])))
            at[0] = at[1] = '\0';
    int column = 0;
    for (const char *at = content; at;) {
        at = take_cell(at, sheet->separator, cell);
        column += column > 0 || *cell;
        line.count = *cell ? column : line.count;
        for (int k = 0; k < 2; k++)
            if (column == sheet->columns[k]) {
                memcpy(line.cells[k], cell, strlen(cell) + 1);
                line.numeric[k] = cell_number(cell, &line.numbers[k]);
            }
    }
    free(content);
    return line;
}

/* Returns the number of cells in the first row, or 0 if there is none. */
static int choose_separator(Sheet *sheet)
{
    Sheet trial = *sheet;
    long most = 0;
    int width = 0;
    for (const char *separator = ";\t,| "; *separator; separator++) {
        trial.separator = *separator;
        long rows = 0;
        int first = 0;
        for (long index = 0; index < sheet->text->line_count; index++) {
            const Line line = split_line(&trial, index);
            if (line.numeric[0] && line.numeric[1] && rows++ == 0)
                first = line.count;
        }
        if (rows > most) {
            most = rows;
            width = first;
            sheet->separator = *separator;
        }
    }
    return width;
}

/* A first row that has a slip in it must not pass for a title. */
static bool is_title(const Line *line, int width)
{
    return !(line->numeric[0] && line->numeric[1]) &&
           (line->count > width || (!line->numeric[0] && !line->numeric[1]));
}

/* A date, a time of day, "1/s", "2nd" and "3D" are none. */
static bool begins_quantity(const char *word)
{
    static const char *const endings[] = {"st", "nd", "rd", "th", "D"};
    double number = 0;
    word += text_starts_with(word, "\u2248") ? strlen("\u2248") : strspn(word, "~<>=$");
    const char *end = text_scan_number(word, &number);
    for (int k = 0; end && k < COUNT_OF(endings); k++)
        if (text_span_equal(end, text_name_length(end), endings[k]) || text_starts_with(end, "-D"))
            return false;
    return end && *end != '/' && !(*end && strchr("-:.", *end) && text_is_digit(end[1]));
}

/* Whether the line above the rows is a row too, with units or the like in its cells: it begins with
 * a number, and has numbers and units, but hardly any other words. */
static bool is_spoilt_row(const Sheet *sheet, long index)
{
    const Line line = split_line(sheet, index);
    char *words = sheet->separator == ' ' ? string_copy(sheet->text->lines[index])
                                          : string_format("%s %s", line.cells[0], line.cells[1]);
    int numbers = 0, units = 0, others = 0;
    bool ends_in_word = false;
    const char *at = words + strspn(words, " \t\"");
    const bool begins = begins_quantity(at) && line.count >= 2;
    for (size_t length = 0; *at && *at != '#' && *at != '!';
         at += length + strspn(at + length, " \t\"")) {
        length = strcspn(at, " \t\"");
        ends_in_word = !begins_quantity(at);
        const bool unit = typed_is_unit(at, length) || (length == 1 && strchr("x*^+-/", *at)) ||
                          (text_upper(*at) == 'E' && begins_quantity(at + 1));
        numbers += !ends_in_word;
        units += ends_in_word && unit;
        others += ends_in_word && !unit;
    }
    free(words);
    if (numbers < 2)
        return begins && sheet->separator != ' ' && units == 1 && others == (*line.cells[1] != 0) &&
               !strchr(line.cells[1], ' ');
    return begins && (others == 0 || (others + units <= numbers && (ends_in_word || units > 0)));
}

static bool refuse_spoilt_row(const Sheet *sheet, long index, Error *error)
{
    return error_input(
        error, sheet->text->path, index + 1,
        "\"%.80s\" looks like the first row, but its cells are not plain numbers; leave out units "
        "and marks for thousands, or if it is a title, begin it with #",
        sheet->text->lines[index]);
}

static void notice_marks(Sheet *sheet, const char *cell, long line)
{
    cell += strspn(cell, "+-");
    const char *comma = strchr(cell, ',');
    if (!sheet->point && strchr(cell, '.'))
        sheet->point = line;
    if (!sheet->comma && comma)
        sheet->comma = line;
    if (!sheet->sure_comma && comma &&
        (*cell == '0' || comma == cell || comma - cell > 3 || strlen(comma) != 4))
        sheet->sure_comma = line;
}

static bool add_row(Sheet *sheet, const Line *line, long number, TableRows *rows, Error *error)
{
    for (int k = 0; k < 2; k++) {
        if (!line->numeric[k])
            return error_input(error, sheet->text->path, number,
                               "column %d holds '%s'; give a plain number, with no unit or mark "
                               "for thousands, or begin the line with #",
                               sheet->columns[k], line->cells[k]);
        notice_marks(sheet, line->cells[k], number);
    }
    const size_t count = (size_t)rows->count++;
    sheet->lines[count] = number;
    rows->x[count] = line->numbers[0];
    rows->y[count] = line->numbers[1];
    return true;
}

static bool read_rows(Sheet *sheet, bool two_columns, TableRows *rows, Error *error)
{
    const char *path = sheet->text->path;
    const int width = choose_separator(sheet);
    long title = -1;
    for (long index = 0; width > 0 && index < sheet->text->line_count; index++) {
        const Line line = split_line(sheet, index);
        if (line.count == 0)
            continue;
        if (rows->count == 0 && is_title(&line, width)) {
            title = index;
            continue;
        }
        if (rows->count == 0 && title >= 0 && is_spoilt_row(sheet, title))
            return refuse_spoilt_row(sheet, title, error);
        if (!add_row(sheet, &line, index + 1, rows, error))
            return false;
        if (line.count != (two_columns ? 2 : width))
            return error_input(error, path, index + 1,
                               "this row has %d columns, not %d; %s, and use decimal commas only "
                               "between semicolons or tabs",
                               line.count, two_columns ? 2 : width,
                               two_columns ? "choose two with COLUMNS" : "fill every cell");
    }
    if (sheet->comma && (sheet->point || !sheet->sure_comma))
        return error_input(error, path, sheet->comma,
                           "the comma in this row may mark decimals or thousands%s; save the "
                           "numbers with decimal points, and no mark for thousands",
                           sheet->point ? ", as other numbers have points" : "");
    return rows->count >= 2 ||
           error_input(
               error, path, sheet->text->line_count > 0 ? sheet->text->line_count : 1,
               "there are fewer than two rows with numbers in columns %d and %d; save the "
               "table as text or CSV, with a plain number in each cell, or choose other COLUMNS",
               sheet->columns[0], sheet->columns[1]);
}

/* A waveform opens with its counts of points and modes, from which the first time steps back. */
static bool take_counts(const Sheet *sheet, TableRows *rows, Error *error)
{
    int points = 0, modes = 0;
    if (rows->count < 3 || rows->x[1] > rows->x[0] || rows->x[2] < rows->x[1] ||
        !text_whole_number(*rows->x, &points) || !text_whole_number(*rows->y, &modes) ||
        points < 2 || modes < 1)
        return true;
    if (points != rows->count - 1 || modes > MAX_MODES)
        return error_input(error, sheet->text->path, *sheet->lines,
                           "this line announces %d points and %d modes, and %d rows follow; give "
                           "their number, and at most %d modes",
                           points, modes, rows->count - 1, MAX_MODES);
    rows->modes = modes;
    rows->count--;
    memmove(rows->x, rows->x + 1, (size_t)points * sizeof *rows->x);
    memmove(rows->y, rows->y + 1, (size_t)points * sizeof *rows->y);
    memmove(sheet->lines, sheet->lines + 1, (size_t)points * sizeof *sheet->lines);
    return true;
}

static void reverse(double *values, int count)
{
    for (int low = 0, high = count - 1; low < high; low++, high--) {
        const double kept = values[low];
        values[low] = values[high];
        values[high] = kept;
    }
}

static bool put_in_order(const Sheet *sheet, TableRows *rows, Error *error)
{
    const bool falling = rows->x[1] < rows->x[0];
    for (int k = 1; k < rows->count; k++)
        if (falling ? rows->x[k] >= rows->x[k - 1] : rows->x[k] <= rows->x[k - 1])
            return error_input(error, sheet->text->path, sheet->lines[k],
                               "%.15g follows %.15g in column %d; sort the rows, and give each "
                               "value of the variable once",
                               rows->x[k], rows->x[k - 1], sheet->columns[0]);
    if (falling) {
        reverse(rows->x, rows->count);
        reverse(rows->y, rows->count);
    }
    return true;
}

bool table_rows_read(TableRows *rows, const char *path, const int columns[2], Error *error)
{
    *rows = (TableRows){0};
    Text *text = text_read(path, error);
    if (!text)
        return false;
    rows->doubt = text_doubt(text);
    const bool chosen = columns[0] > 0;
    Sheet sheet = {.text = text,
                   .columns = {chosen ? columns[0] : 1, chosen ? columns[1] : 2},
                   .lines = NEW_ARRAY(long, text->line_count)};
    rows->x = NEW_ARRAY(double, text->line_count);
    rows->y = NEW_ARRAY(double, text->line_count);
    const bool ok = read_rows(&sheet, !chosen, rows, error) && take_counts(&sheet, rows, error) &&
                    put_in_order(&sheet, rows, error);
    free(sheet.lines);
    text_destroy(text);
    return ok;
}

void table_rows_release(TableRows *rows)
{
    free(rows->x);
    free(rows->y);
}
