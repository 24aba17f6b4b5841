#include "prenek/import/genbox.h"

#include <string.h>

#include "base/text_number.h"
#include "base/typed_number.h"
#include "mesh/place.h"
#include "models/descriptions.h"
#include "prenek/blocks.h"
#include "prenek/import/notes.h"
#include "prenek/periods.h"
#include "session/read/reader.h"
#include "session/row.h"

typedef struct {
    Reader reader;
    Cells *cells;
    StringList *notes;
    int dim, first_field, field_count;
    FaceList periodic;
} Boxes;

/* A line of blank codes may be empty but for its commas, so only comments are skipped. */
static const char *peek(Reader *reader)
{
    while (reader_peek(reader) && *text_skip_blanks(reader_peek(reader)) == '#')
        reader_take(reader, "a comment");
    return reader_peek(reader);
}

static const char *take(Reader *reader, const char *what)
{
    peek(reader);
    return reader_take(reader, what);
}

static bool read_heading(Boxes *boxes, bool heat_first)
{
    Reader *reader = &boxes->reader;
    double fields = 0;
    if (peek(reader) && !free_number(&(FreeValues){.at = peek(reader)}, &fields))
        take(reader, "the name of a .rea");
    FreeValues values = {.at = take(reader, "the dimension")};
    if (!values.at)
        return false;
    if (!free_integer(&values, &boxes->dim) || (abs(boxes->dim) != 2 && abs(boxes->dim) != 3))
        return reader_expected(reader, "the dimension, 2 or 3");
    boxes->dim = abs(boxes->dim);
    values = (FreeValues){.at = take(reader, "the number of fields")};
    if (!values.at)
        return false;
    if (!free_number(&values, &fields) || fabs(fields) >= MAX_FIELDS || fields != floor(fields))
        return reader_expected(reader, "the number of fields, a whole number");
    boxes->field_count = (int)fabs(fields);
    boxes->first_field = fields < 0 || (heat_first && fields == 1) ? FIELD_TEMPERATURE : 0;
    return true;
}

static bool has_number(FreeValues values)
{
    double number = 0;
    return free_number(&values, &number);
}

/* A positive count is followed by all the grid lines, a negative one by start, end and ratio.
 *
 * A number that is typed in pieces makes one too many, or passes for the ratio. Without such a
 * sign, 0  50 100 is a list of three. */
static bool read_grid_lines(Boxes *boxes, int count, GridLines *grid_lines)
{
    enum { LEAST_GROUP = 100 }; /* of thousands, unless it begins with 0 */
    Reader *reader = &boxes->reader;
    const char *line = "";
    FreeValues values = {.at = line};
    double ratio = 1;
    for (int k = 0; k < (count < 0 ? 2 : count + 1); k++) {
        double number = 0;
        if (!free_number(&values, &number)) {
            if (!reader_end_values(reader, values))
                return false;
            values = (FreeValues){.at = line = take(reader, "the coordinates of a box")};
            if (!line || !free_number(&values, &number))
                return line && reader_expected(reader, "more coordinates");
        }
        if (k > 0 && !(number > grid_lines->at[grid_lines->count]))
            return reader_accept(reader, typed_list_fault(line, true)) &&
                   reader_fail(reader, "the coordinates of a box must rise; put them in order");
        if (count < 0 && k == 1 && free_number(&values, &ratio) &&
            (ratio <= 0 || ratio >= LEAST_GROUP || memchr(line, ',', (size_t)(values.at - line))) &&
            !reader_accept(reader, typed_list_fault(line, true)))
            return false;
        if (!(ratio > 0))
            return reader_fail(reader, "the ratio is %g; make it positive", ratio);
        grid_lines_extend(grid_lines, number, k == 0 ? 0 : count < 0 ? -count : 1, ratio);
    }
    double surplus = 0;
    if (!free_number(&values, &surplus))
        return reader_end_values(reader, values);
    if (!reader_accept(reader, typed_list_fault(line, true)))
        return false;
    notes_add(boxes->notes,
              "Warning: %s:%ld: the numbers from %g on are not used; give %d grid lines for %s, or "
              "a negative count with the start, the end and the ratio",
              reader->text->path, (long)reader->line, surplus, abs(count) + 1,
              counted(abs(count), "element").text);
    return true;
}

/* The last code may be blank, unless the file breaks off there. */
static bool has_all_codes(const Boxes *boxes, const char *line)
{
    for (int face = 1; face < 2 * boxes->dim; face++, line++)
        if (!(line = strchr(line, ',')))
            return false;
    return *line || !boxes->reader.text->unended || reader_peek(&boxes->reader);
}

/* Returns whether every code is blank. */
static bool read_codes(Boxes *boxes, const char *line, int field, Patch *patches,
                       unsigned *periodic)
{
    bool blank = true;
    for (int face = 0; face < 2 * boxes->dim; face++) {
        Row row = {0};
        const char *code = text_skip_blanks(line);
        const size_t length = code - line < 3 ? text_name_length(code) : 0;
        if (code - line >= 3 && face + 1 < 2 * boxes->dim && text_name_length(code) > 0)
            notes_add(boxes->notes,
                      "Warning: %s:%ld: the code '%.*s' is not used, as three blanks come before "
                      "it; put it just after the comma",
                      boxes->reader.text->path, (long)boxes->reader.line,
                      (int)text_name_length(code), code);
        memcpy(row.letters, code, length < 3 ? length : 3);
        line += strcspn(line, ",");
        line += *line == ',';
        FaceRef partner;
        const Condition condition =
            row_to_condition(&row, model_descriptions(), &(Mesh){.dim = boxes->dim}, field,
                             (FaceRef){0, face}, &partner);
        blank = blank && length == 0;
        if (condition.kind == BOUNDARY_PERIODIC)
            *periodic |= 1U << face;
        else if (condition.kind != BOUNDARY_INTERIOR)
            patches[face].condition[field] = cells_keep_condition(boxes->cells, &condition);
    }
    return blank;
}

static bool add_box(Boxes *boxes, const GridLines grid_lines[3])
{
    Cells *cells = boxes->cells;
    Patch patches[MAX_FACES] = {{0}};
    unsigned periodic = 0;
    bool solid = false;
    for (int field = boxes->first_field; field < boxes->first_field + boxes->field_count; field++) {
        const char *line = take(&boxes->reader, "a line of boundary codes");
        if (!line)
            return false;
        if (!has_all_codes(boxes, line))
            return reader_expected(&boxes->reader, "a code for each side, with commas between");
        solid |= read_codes(boxes, line, field, patches, &periodic) && field == FIELD_VELOCITY &&
                 boxes->field_count > 1;
    }
    const Patch *kept[MAX_FACES];
    for (int face = 0; face < MAX_FACES; face++) {
        patches[face].name = block_side_name(face);
        kept[face] = cells_keep_patch(cells, &patches[face]);
    }
    const int first = cells->count;
    block_box(cells, boxes->dim, grid_lines, kept);
    for (int k = first; k < cells->count; k++) {
        Cell *cell = cells_relabel(cells, k);
        cell->element.group = cell->solid = solid;
        for (int face = 0; face < MAX_FACES; face++)
            if (cell->patch[face] && periodic >> face & 1)
                face_list_add(&boxes->periodic, (FaceRef){k, face});
    }
    return true;
}

static bool read_box(Boxes *boxes)
{
    Reader *reader = &boxes->reader;
    const char *title = take(reader, "the title of a box");
    if (!title)
        return false;
    if (strchr("CMY", text_upper(*title)))
        return reader_fail(reader,
                           "a title that begins with '%c' asks for a circular or segmented box, "
                           "which is not supported; use pre's box and annulus commands",
                           *title);
    FreeValues values = {.at = take(reader, "the numbers of elements")};
    int counts[3] = {0};
    double total = 1;
    for (int d = 0; d < boxes->dim; d++) {
        if (!values.at || !free_integer(&values, &counts[d]) || counts[d] == 0)
            return values.at && reader_expected(reader, "the number of elements in each direction");
        total *= fabs((double)counts[d]);
    }
    /* A 2-D file often has a third count, which is not used. */
    const bool grouped = *values.at == ' ' && strspn(values.at + 1, "0123456789") == 3;
    if ((grouped || !has_number(values)) && !reader_end_values(reader, values))
        return false;
    GridLines grid_lines[3] = {{0}};
    bool read = cells_check_count(boxes->cells->count + total, reader->error) ||
                error_locate(reader->error, reader->text->path, reader->line);
    for (int d = 0; read && d < boxes->dim; d++)
        read = read_grid_lines(boxes, counts[d], &grid_lines[d]);
    read = read && add_box(boxes, grid_lines);
    for (int d = 0; d < 3; d++)
        free(grid_lines[d].at);
    return read;
}

/* Where two boxes of the same material meet, the fields pass through whatever their codes say. */
static void warn_of_inner_codes(const Boxes *boxes, const Links *links, int first)
{
    const Cell *cells = boxes->cells->items;
    int count = 0;
    Vector place = {{0}};
    for (int k = MAX_FACES * first; k < MAX_FACES * boxes->cells->count; k++) {
        const FaceRef face = links_numbered_face(k);
        const Link *link = links_at(links, face);
        const Patch *patch = cells[face.element].patch[face.face];
        if (!patch || !link->shared || link->across.element < first)
            continue;
        bool coded = false;
        for (int field = cells[face.element].solid != cells[link->across.element].solid;
             field < MAX_FIELDS; field++)
            coded |= patch->condition[field] != NULL;
        if (coded && count++ == 0)
            place = cell_face_centre(&cells[face.element], face.face);
    }
    if (count > 0)
        notes_add(boxes->notes,
                  "Warning: where boxes meet, the codes of %s are not used, such as the one at %s; "
                  "write E there, or for a wall leave a thin gap between the boxes",
                  counted(count, "side").text, place_of_point(boxes->dim, place.x).text);
}

bool genbox_read(const char *path, Cells *cells, Links *links, bool heat_first, StringList *notes,
                 Error *error)
{
    Text *text = text_read(path, error);
    if (!text)
        return false;
    Boxes boxes = {.reader = {.text = text, .error = error}, .cells = cells, .notes = notes};
    const int first = cells->count;
    bool read = read_heading(&boxes, heat_first);
    if (read && first > 0 && cells->items->dim != boxes.dim)
        read = reader_fail(&boxes.reader,
                           "the boxes are %d-D and the mesh is not; import them "
                           "in its place",
                           boxes.dim);
    while (read && (cells->count == first || peek(&boxes.reader)))
        read = read_box(&boxes);
    read = read &&
           (periods_find(cells, links, &boxes.periodic, error) || error_locate(error, path, 0));
    if (read)
        warn_of_inner_codes(&boxes, links_update(links), first);
    free(boxes.periodic.items);
    text_destroy(text);
    return read;
}
