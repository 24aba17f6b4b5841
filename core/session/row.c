#include "session/row.h"

#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "base/text_number.h"
#include "base/typed_number.h"
#include "mesh/curve.h"
#include "session/model_description.h"

RowLayout curve_layout(int element_count)
{
    if (element_count < 1000)
        return (RowLayout){3, 3, 14};
    return (RowLayout){2, element_count < 1000000 ? 6 : 12, 14};
}

RowLayout boundary_layout(int element_count)
{
    if (element_count < 100000)
        return element_count < 1000 ? (RowLayout){3, 3, 14} : (RowLayout){5, 1, 14};
    return element_count < 1000000 ? (RowLayout){6, 0, 14} : (RowLayout){12, 0, 18};
}

/* The rows T and F have one value, where others may well have two. */
static bool has_split_number(const char *line, const char *numbers)
{
    const char *code = line + strspn(line, " \t+-");
    return typed_list_fault(numbers, text_name_length(code) != 1 || !strchr("TF", *code)) != NULL;
}

static bool splits_word(const char *line, size_t length, size_t cut)
{
    return cut < length && line[cut - 1] != ' ' && line[cut] != ' ' && line[cut] != '-';
}

/* Fails on a row that an editor has shifted out of its columns. */
static const char *scan_columns(const char *line, size_t start, RowLayout layout, int integers[2],
                                double numbers[ROW_NUMBERS])
{
    const size_t length = strcspn(line, "!\t"), width = (size_t)layout.number_width;
    const size_t widths[2] = {(size_t)layout.first_width, (size_t)layout.second_width};
    if (line[length] == '\t')
        return NULL;
    for (int k = 0; k < 2; start += widths[k++]) {
        double number = 0;
        const bool overflowed = start < length && line[start] == '*';
        if (!overflowed && (!text_fixed_number(line, length, start, widths[k], &number) ||
                            !text_whole_number(number, &integers[k]) ||
                            (start < length && strcspn(line + start, ".+-") < widths[k] &&
                             start + widths[k] <= length)))
            return NULL;
    }
    if (start < length && has_split_number(line, line + start))
        return NULL;
    for (int k = 0; k < ROW_NUMBERS; k++, start += width) {
        if (!text_fixed_number(line, length, start, width, &numbers[k]))
            return NULL;
        if (splits_word(line, length, start) && strcspn(line + start, ".") >= width)
            return NULL;
    }
    return splits_word(line, length, start) ? NULL : line + (start < length ? start : length);
}

static const char *scan_free(const char *line, const char *at, RowLayout layout, int integers[2],
                             double numbers[ROW_NUMBERS])
{
    double values[2 + ROW_NUMBERS] = {0};
    int count = 0;
    bool second_is_integer = false;
    const char *ends[2] = {at, at};
    for (const char *end; at += strspn(at, " \t,"), count < COUNT_OF(values); count++, at = end) {
        if (!(end = text_scan_fraction(at, &values[count])))
            break;
        if (*end == '.')
            return NULL;
        if (count < 2)
            ends[count] = end;
        if (count == 1)
            second_is_integer = end == at + strspn(at, "0123456789");
    }
    /* The two integers may touch, and some writers leave the second out. It is a face, unless a
     * letter ends the row and makes it a curve's. */
    second_is_integer = second_is_integer && (values[1] <= MAX_FACES || text_is_letter(*at));
    const bool two = count == COUNT_OF(values) ||
                     (second_is_integer && (count <= ROW_NUMBERS || layout.first_width == 3));
    const bool full = count == COUNT_OF(values) && second_is_integer;
    if (count < 2 || (!full && has_split_number(line, ends[two && second_is_integer])) ||
        !text_whole_number(values[0], &integers[0]) ||
        !text_whole_number(two ? values[1] : 0, &integers[1]))
        return NULL;
    if (!two && layout.first_width == 3) {
        integers[1] = integers[0] % 1000;
        integers[0] /= 1000;
    }
    memcpy(numbers, values + 1 + two, ROW_NUMBERS * sizeof *numbers);
    return at;
}

static double as_written(double number, RowLayout layout, char text[NUMBER_TEXT_SIZE])
{
    text_scan_number(text_format_narrow(text, number, layout.number_width - 1), &number);
    return number;
}

const char *row_scan(const char *line, size_t start, RowLayout layout, int integers[2],
                     double numbers[ROW_NUMBERS])
{
    integers[0] = integers[1] = 0;
    const char *rest = scan_columns(line, start, layout, integers, numbers);
    if (!rest) {
        const char *digits = line;
        while (*digits && (text_is_letter(*digits) || strchr(" \t+-", *digits)))
            digits++;
        rest = scan_free(line, digits, layout, integers, numbers);
    }
    /* A number in full counts only while its columns agree, so that an edit of those takes effect.
     */
    const char *mark = rest ? strchr(rest, '!') : NULL;
    FreeValues full = {.at = mark ? mark + 1 : ""};
    double exact = 0;
    for (int k = 0; k < ROW_NUMBERS && free_number(&full, &exact); k++) {
        char text[NUMBER_TEXT_SIZE];
        if (as_written(exact, layout, text) == numbers[k])
            numbers[k] = exact;
    }
    rest = rest ? text_skip_blanks(rest) : NULL;
    /* The letter that ends a curve's row is followed by no number, as a unit or an E would be. */
    const char *after = rest && text_is_letter(*rest) ? rest + 1 + strspn(rest + 1, " \t,") : "";
    return text_scan_number(after, &exact) ? NULL : rest;
}

void row_print(FILE *stream, RowLayout layout, const double numbers[ROW_NUMBERS],
               const char *suffix)
{
    bool exact = true;
    for (int k = 0; k < ROW_NUMBERS; k++) {
        char text[NUMBER_TEXT_SIZE] = "0.0";
        if (numbers[k] != 0 && as_written(numbers[k], layout, text) != numbers[k])
            exact = false;
        fprintf(stream, "%*s", layout.number_width, text);
    }
    fputs(suffix, stream);
    for (int k = 0; k < ROW_NUMBERS && !exact; k++) {
        char text[NUMBER_TEXT_SIZE];
        fprintf(stream, "%s %s", k ? "" : "  !", text_format_number(text, numbers[k]));
    }
    fputc('\n', stream);
}

/* In the order of CurveKind. */
static const char curve_letters[CURVE_OTHER + 1] = "CmSWse";

bool row_add_curve(Mesh *mesh, int element, int side, const Row *row, long line, Error *error)
{
    /* No format gives 'c' or 'w' a meaning of its own. */
    const char given = row->letters[0];
    const char letter = (char)(given == 'c' || given == 'w' ? text_upper(given) : given);
    Curve curve = {.element = element - 1, .kind = CURVE_OTHER, .line = line};
    for (int kind = 0; kind < CURVE_OTHER; kind++)
        if (curve_letters[kind] == letter)
            curve.kind = (CurveKind)kind;
    if (curve.kind == CURVE_OTHER)
        curve.letter = letter;
    const bool face = curve_is_face(&curve);
    const int most = mesh->dim == 2 ? 4 : face ? MAX_FACES : MAX_EDGES;
    if (element < 1 || element > mesh->element_count || side < 1 || side > most)
        return error_input(error, mesh->path, line,
                           "a curved side is given for %s %d of element %d; use 1 to %d, and an "
                           "element from 1 to %d",
                           face ? "face" : "edge", side, element, most, mesh->element_count);
    curve.side = face ? mesh_face_from_number(side) : mesh_edge_from_number(side);
    memcpy(curve.c, row->numbers, sizeof curve.c);
    mesh_add_curve(mesh, curve);
    return true;
}

Row row_from_curve(const Curve *curve, int *side)
{
    const int letter = curve->kind == CURVE_OTHER ? curve->letter : curve_letters[curve->kind];
    Row row = {.letters = {(char)(letter ? letter : ' ')}};
    memcpy(row.numbers, curve->c, sizeof row.numbers);
    *side = curve_is_face(curve) ? mesh_face_number(curve->side) : mesh_edge_number(curve->side);
    return row;
}

Condition condition_of_letters(const ModelDescriptions *models, const char *letters, int field)
{
    const BoundaryInfo *info = NULL;
    for (int k = 0; *letters && (info = boundary_kind_at(models, k)); k++)
        if ((field == FIELD_VELOCITY ? info->fluid : info->thermal) &&
            text_equal(letters, info->letters))
            return condition_of_kind(info);
    return (Condition){.kind = *letters ? BOUNDARY_OTHER : BOUNDARY_INTERIOR};
}

Condition row_to_condition(const Row *row, const ModelDescriptions *models, const Mesh *mesh,
                           int field, FaceRef face, FaceRef *partner)
{
    Condition condition = condition_of_letters(models, row->letters, field);
    condition.mesh_flag = row->flag;
    const BoundaryInfo *info = condition_info(&condition);
    const bool lower = row->letters[0] != text_upper(row->letters[0]);
    const bool takes_values = field == FIELD_VELOCITY || !info->fluid;
    const int count = takes_values ? boundary_value_count(condition_info(&condition)) : 0;
    condition.computed = lower && count > 0;
    memcpy(condition.spare, row->numbers, sizeof condition.spare);
    if (condition.kind == BOUNDARY_OTHER)
        memcpy(condition.letters, row->letters, sizeof condition.letters);
    for (int k = 0; k < count && !condition.computed; k++) {
        condition.values[k].number = row->numbers[info->first_number + k];
        condition.spare[info->first_number + k] = 0;
    }
    int element = 0, side = 0;
    *partner = (FaceRef){-1, -1};
    if (info->paired && text_whole_number(row->numbers[0], &element) &&
        text_whole_number(row->numbers[1], &side) && element >= 1 &&
        element <= mesh->element_count && side >= 1 && side <= 2 * mesh->dim) {
        *partner = (FaceRef){element - 1, mesh_face_from_number(side)};
        condition.spare[0] = condition.spare[1] = 0;
    } else if (condition.kind == BOUNDARY_PERIODIC && lower) { /* across its own element */
        *partner = (FaceRef){face.element, face.face ^ 1};
        condition.spare[0] = condition.spare[1] = 0;
    }
    return condition;
}

Row row_from_condition(const Condition *condition, FaceRef partner)
{
    const BoundaryInfo *info = condition_info(condition);
    const bool other = condition->kind == BOUNDARY_OTHER;
    Row row = {.flag = condition->mesh_flag};
    snprintf(row.letters, sizeof row.letters, "%s", other ? condition->letters : info->letters);
    for (char *letter = row.letters; *letter && condition->computed; letter++)
        *letter = (char)(*letter - 'A' + 'a');
    memcpy(row.numbers, condition->spare, sizeof row.numbers);
    for (int k = 0; k < boundary_value_count(condition_info(condition)) && !condition->computed;
         k++)
        if (condition->values[k].number != 0)
            row.numbers[info->first_number + k] = condition->values[k].number;
    if (info->paired && partner.element >= 0) {
        row.numbers[0] = partner.element + 1;
        row.numbers[1] = mesh_face_number(partner.face);
    }
    return row;
}
