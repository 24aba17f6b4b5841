/* The rows of a table, as people and spreadsheets save them. The separator is the one that makes
 * the most lines into rows of numbers. What could be read in two ways is refused. */
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "base/text_number.h"
#include "base/typed_number.h"
#include "formula/table.h"
#include "formula/table_cells.h"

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
    DecimalMarks marks;
} Sheet;

static Line split_line(const Sheet *sheet, long index)
{
    Line line = {0};
    char *content = cells_without_comment(sheet->text->lines[index]), cell[CELL_SIZE];
    int column = 0;
    for (const char *at = content; at;) {
        at = cell_take(at, sheet->separator, cell);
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
    for (const char *separator = CELL_SEPARATORS; *separator; separator++) {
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

static bool add_row(Sheet *sheet, const Line *line, long number, TableRows *rows, Error *error)
{
    for (int k = 0; k < 2; k++) {
        if (!line->numeric[k])
            return error_input(error, sheet->text->path, number,
                               "column %d holds '%s'; give a plain number, with no unit or mark "
                               "for thousands, or begin the line with #",
                               sheet->columns[k], line->cells[k]);
        marks_notice(&sheet->marks, line->cells[k], number);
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
    if (!marks_check(&sheet->marks, path, error))
        return false;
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
