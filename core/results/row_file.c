#include "results/row_file.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/safe_file.h"
#include "base/text.h"

void row_file_forget(RowFile *file)
{
    if (file->stream)
        fclose(file->stream);
    *file =
        (RowFile){.path = file->path, .digits = file->digits, .heading_rows = file->heading_rows};
}

void row_file_release(RowFile *file)
{
    if (file->stream)
        (void)fclose(file->stream); /* it has no buffer, and every write was checked */
    free(file->path);
}

static bool open_end(RowFile *file, Error *error)
{
    if (!file->stream && (file->stream = fopen(file->path, "a")))
        setvbuf(file->stream, NULL, _IONBF, 0);
    return file->stream || safe_file_failure(error, file->path, errno);
}

static bool replace(const RowFile *file, const char *text, size_t size, Error *error)
{
    SafeFile *whole = safe_file_create(file->path, error);
    if (!whole)
        return false;
    (void)fwrite(text, 1, size, safe_file_stream(whole)); /* the commit reports a failure */
    return safe_file_commit(whole, error);
}

static bool begin(RowFile *file, const char *text, size_t size, Error *error)
{
    return replace(file, text, size, error) && open_end(file, error);
}

/* The text goes out in one write, and is taken back if that fails, so that no row is cut off. */
static bool append(RowFile *file, const char *text, size_t size, Error *error)
{
    if (!open_end(file, error))
        return false;
    if (fwrite(text, 1, size, file->stream) == size)
        return true;
    safe_file_failure(error, file->path, errno);
    if (truncate(file->path, (off_t)file->length) != 0)
        error_append(error, "\nIts last row may be cut off.");
    return false;
}

/* A line of a text whose lines end in LF. */
typedef struct {
    const char *start, *end; /* the second is past the LF, if there is one */
    bool is_row;
    double time;
    int digits; /* the significant ones that are written of the time */
} Line;

/* `heading_rows` counts down the lines that only look like rows. */
static Line read_line(const char *start, int *heading_rows)
{
    const size_t length = strcspn(start, "\n");
    Line line = {.start = start, .end = start + length + (start[length] == '\n')};
    const char *number = text_skip_blanks(start), *digit = number + strspn(number, "+-.");
    line.is_row = text_is_digit(*digit) && (*heading_rows)-- <= 0;
    if (line.is_row)
        line.time = strtod(number, NULL);
    for (digit += strspn(digit, "0."); text_is_digit(*digit) || *digit == '.'; digit++)
        line.digits += *digit != '.';
    return line;
}

static void count_row(RowFile *file, double time)
{
    if (file->row_count++ == 0 || time > file->last_time) {
        file->last_time = time;
        file->last_rows = 0;
    }
    file->last_rows += time == file->last_time;
}

static void count_rows(RowFile *file, const char *text, bool first)
{
    int heading_rows = first ? file->heading_rows : 0;
    if (first)
        file->row_count = 0;
    for (Line line = {.end = text}; *line.end;) {
        line = read_line(line.end, &heading_rows);
        if (line.is_row)
            count_row(file, line.time);
    }
    file->length += (double)strlen(text);
}

bool row_file_add(RowFile *file, RowWriter *writer, const void *context, Error *error)
{
    const bool first = file->length == 0;
    char *text = NULL;
    size_t size = 0;
    FILE *memory = open_memstream(&text, &size);
    if (!memory)
        return safe_file_failure(error, file->path, errno);
    writer(context, first, memory);
    const bool ok = fclose(memory) == 0 ? (first ? begin : append)(file, text, size, error)
                                        : safe_file_failure(error, file->path, errno);
    if (ok)
        count_rows(file, text, first);
    free(text);
    return ok;
}

void row_file_force(const RowFile *file)
{
    if (file->stream)
        safe_file_force(file->stream);
}

static double as_printed(double time, int digits)
{
    return strtod(phrase_format("%.*e", digits - 1, time).text, NULL);
}

void row_file_checkpoint(RowFile *file, Checkpoint *checkpoint, const char *name, double time)
{
    checkpoint_numbers(checkpoint, name, 1, &file->length);
    if (checkpoint_reading(checkpoint)) {
        file->last_time = as_printed(time, file->digits);
        file->row_count = file->last_rows = -1;
    }
    double rows[] = {file->last_time, file->row_count, file->last_rows};
    checkpoint_numbers(checkpoint, phrase_format("%s.rows", name).text, COUNT_OF(rows), rows);
    file->last_time = rows[0];
    file->row_count = rows[1];
    file->last_rows = rows[2];
}

/* The number of values in a row, and the length of the last without its sign. */
static int count_values(Line row, size_t *last_length)
{
    static const char separators[] = " \t,;\n";
    int count = 0;
    for (const char *at = row.start; (at += strspn(at, separators)) < row.end && *at != '#';
         count++) {
        at += *at == '-';
        *last_length = strcspn(at, separators);
        at += *last_length;
    }
    return count;
}

/* The last row lacks only its line end if an editor took that, but more after a crash. */
static bool is_cut_off(Line row, Line before)
{
    const bool ended = row.end[-1] == '\n';
    if (!before.is_row)
        return !ended;
    size_t length = 0, length_before = 0;
    return count_values(row, &length) < count_values(before, &length_before) ||
           (!ended && length < length_before);
}

/* A program that saved the file again may have rounded the times. */
static bool is_at_last_time(const RowFile *file, Line row)
{
    enum { FEWEST_DIGITS = 5 };
    return row.time == file->last_time ||
           (row.time > file->last_time && row.digits >= FEWEST_DIGITS &&
            row.digits < file->digits && row.time == as_printed(file->last_time, row.digits));
}

/* Copies to `kept` the lines that were there at the checkpoint, and any comments. Several records
 * can share one printed time, so the rows at the last are counted. Failing that count, they end
 * where the file did, if a row still ends there. */
static void select_lines(const RowFile *file, const char *text, char *kept)
{
    int heading_rows = file->heading_rows;
    double wanted = file->last_rows; /* never reaches 0 if it is not known */
    Line before = {0};
    for (Line line = {.end = text}; *line.end;) {
        line = read_line(line.end, &heading_rows);
        if (line.is_row) {
            const bool at_last = is_at_last_time(file, line);
            if ((at_last ? wanted == 0 : line.time > file->last_time) ||
                (!*line.end && is_cut_off(line, before)))
                continue;
            if (at_last)
                wanted = wanted < 0 && (double)(line.end - text) == file->length ? 0 : wanted - 1;
            before = line;
        }
        const size_t length = (size_t)(line.end - line.start) - (line.end[-1] == '\n');
        memcpy(kept, line.start, length);
        kept += length;
        *kept++ = '\n';
    }
}

/* As UTF-8 with LF ends. `plain` tells whether the file has just those bytes. */
static char *read_text(const char *path, bool *plain, Error *error)
{
    size_t size = 0;
    char *bytes = text_read_bytes(path, &size, error);
    if (!bytes)
        return NULL;
    /* A power cut can leave zeros at the end, more of them than any encoding has. */
    enum { LONGEST_CHARACTER = 4 };
    size_t used = size;
    while (used > 0 && bytes[used - 1] == '\0')
        used--;
    size = size - used >= LONGEST_CHARACTER ? used : size;
    const size_t raw_size = size;
    *plain = strcspn(bytes, "\r") == size;
    char *text = text_decode(bytes, &size);
    *plain &= size == raw_size;
    return text;
}

bool row_file_cut_back(RowFile *file, bool *complete, Error *error)
{
    if (file->length == 0)
        return true;
    bool plain = false;
    const bool exists = path_exists(file->path);
    char *text = exists ? read_text(file->path, &plain, error) : string_copy("");
    if (!text)
        return false;
    char *kept = NEW_ARRAY(char, strlen(text) + 2);
    select_lines(file, text, kept);
    const size_t size = strlen(kept);
    /* Cutting the end off needs no room on the disk. */
    const bool ok = !exists || (plain && strncmp(text, kept, size) == 0
                                    ? truncate(file->path, (off_t)size) == 0 ||
                                          safe_file_failure(error, file->path, errno)
                                    : replace(file, kept, size, error));
    const RowFile due = *file;
    file->length = 0;
    count_rows(file, kept, true);
    *complete &= due.row_count < 0 ? file->length >= due.length : file->row_count >= due.row_count;
    if (file->row_count == 0)
        file->length = 0; /* it is begun again, with its heading */
    free(kept);
    free(text);
    return ok;
}
