/* The lines above the first row of numbers are titles. The last of them that has a cell for each
 * column is the heading, even in a comment, and a line of units may follow it. */
#include "postnek/data/measurements.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "base/text_number.h"
#include "base/typed_number.h"
#include "formula/table_cells.h"

enum { MOST_COLUMNS = 1000, LINES_TRIED = 2000 };

typedef struct {
    int count; /* of cells, up to the last that is not empty; MOST_COLUMNS + 1 for too many */
    int numbers, words;
    char cells[MOST_COLUMNS + 1][CELL_SIZE];
} Row;

typedef struct {
    const Text *text;
    char separator;
    Row row, other;
} Reader;

static bool is_gap(const char *cell)
{
    static const char *const gaps[] = {"",    "-",    "--",   "---",  "nan",    "-nan",   "na",
                                       "n/a", "#n/a", "null", "none", "\u2013", "\u2014", "?"};
    for (int k = 0; k < COUNT_OF(gaps); k++)
        if (text_equal(cell, gaps[k]))
            return true;
    return false;
}

/* "1," is a number that was cut off. */
static bool is_number(const char *cell)
{
    double number = 0;
    const char *comma = strchr(cell, ',');
    return cell_number(cell, &number) && !(comma && !comma[1]);
}

static const char *cell_of(const Row *row, int column)
{
    return column < row->count ? row->cells[column] : "";
}

static void split_text(const char *content, char separator, Row *row)
{
    row->count = row->numbers = row->words = 0;
    int column = 0;
    for (const char *at = content; at && row->count <= MOST_COLUMNS;
         column += column < MOST_COLUMNS) {
        char *cell = row->cells[column];
        at = cell_take(at, separator, cell);
        row->count = *cell ? column + 1 : row->count;
        const bool numeric = is_number(cell);
        row->numbers += numeric;
        row->words += !numeric && !is_gap(cell);
    }
}

/* MATLAB's comments too, which published data often have. */
static void split(const Reader *reader, long index, Row *row)
{
    char *content = cells_without_comment(reader->text->lines[index]);
    const char *start = content + strspn(content, " \t\"");
    const bool comment = text_starts_with(start, "//") || *start == '#' ||
                         (*start == '%' && (start[1] != reader->separator || start[1] == ' '));
    split_text(comment && !text_starts_with(start, "#n/a") ? "" : content, reader->separator, row);
    free(content);
}

/* The one that makes the most lines into rows of numbers. False if none makes any. */
static bool choose_separator(Reader *reader)
{
    long most = 0;
    char best = 0;
    const long count = reader->text->line_count;
    for (const char *separator = CELL_SEPARATORS; *separator; separator++) {
        reader->separator = *separator;
        long score = 0;
        for (long index = 0; index < count; index += 1 + count / LINES_TRIED * (index > 100)) {
            split(reader, index, &reader->row);
            score += reader->row.numbers < 2 ? 0 : reader->row.words > 0 ? 1 : 2;
        }
        if (score > most) {
            most = score;
            best = *separator;
        }
    }
    reader->separator = best;
    return most > 0;
}

static bool begins_with_number(const char *cell)
{
    double number = 0;
    return text_scan_number(cell, &number) != NULL;
}

/* The nearest line with cells after or before `index`; it has none if there is no such line. */
static const Row *neighbour(Reader *reader, long index, int step)
{
    reader->other.count = reader->other.numbers = reader->other.words = 0;
    for (index += step; reader->other.count == 0 && index >= 0 && index < reader->text->line_count;
         index += step)
        split(reader, index, &reader->other);
    return &reader->other;
}

/* A heading may have numbers, as in "y, 100, 400"; but a first row with a slip in it, such as
 * "0.1, 2.3 m/s" or any that comes under a heading, must not pass for one. */
static bool is_first_row(Reader *reader, long index)
{
    const Row *row = &reader->row;
    split(reader, index, &reader->row);
    if (row->numbers == 0 || row->count < 2)
        return false;
    const Row *previous = neighbour(reader, index, -1);
    const bool headed = previous->count == row->count && previous->words == row->count;
    const Row *next = neighbour(reader, index, 1);
    if (row->words == 0 || (headed && next->numbers >= 2 && next->count <= row->count))
        return true;
    if ((next->count > 0 && next->numbers == 0) ||
        (row->numbers == 1 && !begins_with_number(row->cells[0])))
        return false;
    for (int k = 0; k < row->count; k++)
        if (!begins_with_number(row->cells[k]) && !is_gap(row->cells[k]) &&
            is_number(cell_of(next, k)))
            return false;
    return true;
}

/* Headings --------------------------------------------------------------------------------------
 */

static bool is_bracketed(const char *cell)
{
    return *cell && strchr("([", *cell) && strchr(")]", cell[strlen(cell) - 1]);
}

/* Splits a line that may be a heading. Between blanks, a unit in brackets joins its name. */
static void split_heading(const Reader *reader, long index, bool commented, Row *row)
{
    const char *line = text_skip_blanks(reader->text->lines[index]);
    if (commented)
        split_text(line + strspn(line, "#%!/"), reader->separator, row);
    else
        split(reader, index, row);
    if (reader->separator != ' ' || row->count == 0 || is_bracketed(row->cells[0]))
        return;
    int kept = 0;
    for (int k = 0; k < row->count; k++) {
        const bool joins = k > 0 && is_bracketed(row->cells[k]);
        const Phrase cell = phrase_format("%s%s%s", joins ? row->cells[kept - 1] : "",
                                          joins ? " " : "", row->cells[k]);
        kept += !joins;
        snprintf(row->cells[kept - 1], CELL_SIZE, "%.*s", CELL_SIZE - 1, cell.text);
    }
    row->count = kept;
}

/* The nearest line above `index` that can head rows of this width, or -1. */
static long find_heading(const Reader *reader, long index, int width, Row *row)
{
    for (int commented = 0; commented < 2; commented++)
        for (long at = index - 1; at >= 0 && at >= index - 6; at--) {
            split_heading(reader, at, commented, row);
            const bool exact = commented || reader->separator == ' ';
            if (row->words > 0 && row->count <= MOST_COLUMNS &&
                (exact ? row->count == width : row->count >= 2) && strspn(row->cells[0], "-=_") < 3)
                return at;
        }
    row->count = 0;
    return -1;
}

static bool has_only_units(const Row *row)
{
    int units = 0;
    for (int k = 0; k < row->count; k++) {
        const char *cell = row->cells[k];
        if (is_bracketed(cell) || typed_is_unit(cell, strlen(cell)))
            units++;
        else if (!is_gap(cell) && !text_equal(cell, "1") && !strpbrk(cell, "/%\xb0"))
            return false;
    }
    return units > 0;
}

/* "u (m/s)", "u[m/s]" and "u / m s-1" give "u". */
static char *name_of(const char *heading)
{
    size_t length = strcspn(heading, "([");
    const char *slash = strstr(heading, " / ");
    length = slash && (size_t)(slash - heading) < length ? (size_t)(slash - heading) : length;
    return text_trimmed_copy(heading, length > 0 ? length : strlen(heading));
}

static void name_columns(Reader *reader, long first, Measurements *measurements)
{
    Row *names = &reader->row, *units = &reader->other;
    split(reader, first, names);
    int width = names->count;
    const long last = find_heading(reader, first, width, units);
    if (last < 0 || !has_only_units(units) || find_heading(reader, last, width, names) < 0 ||
        names->count < units->count || names->numbers > 0) {
        find_heading(reader, first, width, names);
        units->count = 0;
    }
    width = names->count > width ? names->count : width;
    measurements->columns = NEW_ARRAY(MeasuredColumn, width);
    for (int k = 0; k < width; k++) {
        const char *name = cell_of(names, k), *unit = cell_of(units, k);
        char *heading = measurements->columns[k].heading;
        const size_t size = sizeof measurements->columns[k].heading;
        if (!*name)
            snprintf(heading, size, "c%d", k + 1);
        else if (is_gap(unit) || is_bracketed(unit))
            snprintf(heading, size, "%s%s%s", name, is_gap(unit) ? "" : " ",
                     is_gap(unit) ? "" : unit);
        else
            snprintf(heading, size, "%s (%s)", name, unit);
        string_list_add(&measurements->table.names, name_of(heading));
    }
}

/* Rows ------------------------------------------------------------------------------------------
 */

static bool add_row(const Reader *reader, long line, Measurements *measurements,
                    DecimalMarks *marks, Error *error)
{
    const Row *row = &reader->row;
    const int width = measurements->table.names.count;
    if (row->count > width || row->count > MOST_COLUMNS ||
        (row->count < width && reader->separator == ' '))
        return error_input(error, measurements->path, line,
                           "this row has %d cells, not %d; %s, or begin the line with #",
                           row->count, width,
                           row->count < width ? "write NaN for a missing number"
                                              : "give each column a heading, use decimal commas "
                                                "only between semicolons or tabs");
    double *values = data_table_add_row(&measurements->table);
    for (int k = 0; k < width; k++) {
        MeasuredColumn *column = &measurements->columns[k];
        const char *cell = cell_of(row, k);
        if (is_number(cell) && cell_number(cell, &values[k])) {
            column->numbers++;
            marks_notice(marks, cell, line);
            continue;
        }
        values[k] = NAN;
        if (!column->bad_line && !is_gap(cell)) {
            column->bad_line = line;
            snprintf(column->bad_cell, sizeof column->bad_cell, "%s", cell);
        }
    }
    return true;
}

static bool read_table(Reader *reader, Measurements *measurements, Error *error)
{
    const long count = reader->text->line_count;
    long first = choose_separator(reader) ? 0 : count;
    while (first < count && !is_first_row(reader, first))
        first++;
    if (first == count)
        return error_input(error, measurements->path, count > 0 ? count : 1,
                           "no row has two numbers; save the table as text or CSV, with a plain "
                           "number in each cell");
    name_columns(reader, first, measurements);
    if (!memory_check(16.0 * (double)count * measurements->table.names.count, measurements->path,
                      "save fewer columns", error))
        return false;
    DecimalMarks marks = {0};
    for (long index = first; index < count; index++) {
        split(reader, index, &reader->row);
        if (reader->row.count > 0 && !add_row(reader, index + 1, measurements, &marks, error))
            return false;
    }
    return marks_check(&marks, measurements->path, error);
}

Measurements *measurements_read(const char *path, Error *error)
{
    Text *text = text_read(path, error);
    if (!text)
        return NULL;
    Measurements *measurements = NEW(Measurements);
    measurements->path = string_copy(path);
    measurements->doubt = text_doubt(text);
    Reader *reader = NEW(Reader);
    reader->text = text;
    const bool ok = read_table(reader, measurements, error);
    free(reader);
    text_destroy(text);
    if (ok)
        return measurements;
    measurements_destroy(measurements);
    return NULL;
}

void measurements_destroy(Measurements *measurements)
{
    if (!measurements)
        return;
    data_table_clear(&measurements->table);
    free(measurements->columns);
    free(measurements->path);
    free(measurements);
}

int measurements_find(const Measurements *measurements, const char *text)
{
    const int count = measurements->table.names.count;
    int found = COLUMN_NONE, number = 0;
    double value = 0;
    if (cell_number(text, &value) && text_whole_number(value, &number) && number >= 1 &&
        number <= count)
        found = number - 1;
    for (int k = 0; k < count; k++)
        if (strcmp(measurements->columns[k].heading, text) == 0 && found != k)
            found = found == COLUMN_NONE ? k : COLUMN_SEVERAL;
    return found != COLUMN_NONE ? found : data_table_find(&measurements->table, text);
}

bool measurements_check(const Measurements *measurements, int column, Error *error)
{
    const MeasuredColumn *own = &measurements->columns[column];
    if (own->bad_line)
        return error_input(error, measurements->path, own->bad_line,
                           "column %d holds '%s'; give a plain number, with no unit or mark for "
                           "thousands, leave the cell empty, or begin the line with #",
                           column + 1, own->bad_cell);
    return own->numbers > 0 ||
           error_input(error, measurements->path, 0,
                       "column %d, %s, has no numbers; choose another", column + 1, own->heading);
}

Phrase measurements_list_columns(const Measurements *measurements)
{
    Phrase list = {"the columns are"};
    for (int k = 0; k < measurements->table.names.count && k < 30; k++)
        list = phrase_format("%s%s %d: %s", list.text, k ? "," : "", k + 1,
                             measurements->table.names.items[k]);
    return list;
}

int measurements_usual_column(const Measurements *measurements, int taken)
{
    int column = 0;
    while (column + 1 < measurements->table.names.count &&
           (column == taken || measurements->columns[column].numbers == 0))
        column++;
    return column;
}
