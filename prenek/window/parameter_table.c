#include "prenek/window/parameter_table.h"

#include <string.h>

#include "prenek/commands/parameter_list.h"
#include "prenek/numbers/numbers.h"
#include "prenek/window/paragraph.h"
#include "prenek/window/setting_forms.h"

static const double MARGIN = 16, BAR = 12, PITCH = 16, PADDING = 4, FONT = 12;
static const double NAME_WIDTH = 104, VALUE_WIDTH = 96, DIMENSION_WIDTH = 230;
static const double WIDE = 800; /* from which the dimensions have a column */
static const double WHEEL_STEP = 60;
static const char *const NUMBERS = "Dimensionless numbers";

typedef enum { ROW_HEADING, ROW_PARAMETER, ROW_NUMBER, ROW_SCALE } RowKind;

typedef struct {
    RowKind kind;
    char *name, *value, *meaning, *dimension; /* the last three may be empty */
    StringList lines[2];                      /* of the meaning and the dimension */
    double top, height;                       /* below the table's top */
} TableRow;

struct ParameterTable {
    const Editor *editor;
    long openings, version; /* that the rows are of */
    int count;
    TableRow *rows; /* [count] */
    Phrase brief;   /* the numbers in a line */

    double laid_width; /* for which the rows are wrapped; 0 if they are not */
    double length;     /* of them all */
    Box view;          /* where they show */
    double scroll;
    int sought; /* the row that is to come to the top, or -1 */
};

ParameterTable *parameter_table_create(const Editor *editor)
{
    ParameterTable *table = NEW(ParameterTable);
    *table = (ParameterTable){.editor = editor, .openings = -1, .sought = -1};
    return table;
}

static void clear_rows(ParameterTable *table)
{
    for (TableRow *row = table->rows; row < table->rows + table->count; row++) {
        free(row->name);
        free(row->value);
        free(row->meaning);
        free(row->dimension);
        string_list_clear(&row->lines[0]);
        string_list_clear(&row->lines[1]);
    }
    free(table->rows);
    table->rows = NULL;
    table->count = 0;
    table->laid_width = 0;
}

void parameter_table_destroy(ParameterTable *table)
{
    if (table)
        clear_rows(table);
    free(table);
}

static void add_row(ParameterTable *table, RowKind kind, const char *name, const char *value,
                    const char *meaning, const char *dimension)
{
    table->rows = memory_grow(table->rows, (size_t)table->count, sizeof(TableRow));
    table->rows[table->count++] =
        (TableRow){kind, string_copy(name), string_copy(value), string_copy(meaning),
                   .dimension = string_copy(dimension)};
}

static void add_numbers(ParameterTable *table)
{
    Numbers *numbers = numbers_create(table->editor->draft);
    table->brief = numbers_in_brief(numbers);
    add_row(table, ROW_HEADING, NUMBERS, "", "", "");
    if (numbers->count == 0)
        add_row(table, ROW_SCALE, "None", "", "no fluid moves", "");
    for (const Quantity *each = numbers->items; each < numbers->items + numbers->count; each++)
        add_row(table, each->is_number ? ROW_NUMBER : ROW_SCALE, each->symbol,
                quantity_text(each).text, each->meaning, "");
    if (numbers->count > 0 && numbers->caution)
        add_row(table, ROW_SCALE, "Note", "", numbers->caution, "");
    numbers_destroy(numbers);
}

/* A long number is rounded to its column; its form shows all of it. */
static Phrase short_value(const char *value)
{
    char *end = NULL;
    const double number = strtod(value, &end);
    return *end ? phrase_format("%s", value) : phrase_format("%.7g", number);
}

/* The unit is joined by blanks at which no line ends. */
static Phrase dimension_text(const ParameterInfo *info)
{
    Phrase text =
        phrase_format("%s%s", info->dimension ? info->dimension : "", info->unit ? ": " : "");
    for (const char *at = info->unit; at && *at; at++)
        text = *at == ' ' ? phrase_format("%s\u00a0", text.text)
                          : phrase_format("%s%c", text.text, *at);
    return text;
}

static void follow_draft(ParameterTable *table)
{
    const Editor *editor = table->editor;
    if (table->openings == editor->openings && table->version == editor->draft->now.version)
        return;
    table->scroll = table->openings == editor->openings ? table->scroll : 0;
    table->openings = editor->openings;
    table->version = editor->draft->now.version;
    clear_rows(table);
    ParameterList list = parameter_list(editor->draft->session);
    for (const ListedParameter *item = list.items; item < list.items + list.count; item++) {
        const bool first = item == list.items || strcmp(item->heading, item[-1].heading) != 0;
        if (first && item->info.group == GROUP_SCALES)
            add_numbers(table);
        if (first)
            add_row(table, ROW_HEADING, item->heading, "", "", "");
        add_row(table, ROW_PARAMETER, item->name, short_value(item->value).text, item->info.help,
                dimension_text(&item->info).text);
    }
    parameter_list_clear(&list);
}

static void lay_out(ParameterTable *table, cairo_t *cairo, double width)
{
    const bool wide = width >= WIDE;
    const double rest = width - 2 * MARGIN - BAR - NAME_WIDTH - VALUE_WIDTH;
    table->laid_width = width;
    table->length = 0;
    for (TableRow *row = table->rows; row < table->rows + table->count; row++) {
        const bool beside = wide && row->kind == ROW_PARAMETER;
        string_list_clear(&row->lines[0]);
        string_list_clear(&row->lines[1]);
        row->lines[0] = paragraph_wrap(cairo, row->meaning, rest - beside * (DIMENSION_WIDTH + 12));
        row->lines[1] = paragraph_wrap(cairo, row->dimension, wide ? DIMENSION_WIDTH : rest);
        const double lines = wide ? fmax(row->lines[0].count, row->lines[1].count)
                                  : row->lines[0].count + row->lines[1].count;
        row->top = table->length;
        row->height = row->kind == ROW_HEADING ? 2 * PITCH : fmax(1, lines) * PITCH + 2 * PADDING;
        table->length += row->height;
    }
}

static void paint_heading(const TableRow *row, cairo_t *cairo, Box box)
{
    canvas_colour(cairo, COLOUR_INK);
    cairo_set_font_size(cairo, FONT + 2);
    canvas_text(cairo, MARGIN, box.y + box.height - 7, 0, 0, row->name);
    cairo_set_font_size(cairo, FONT);
    canvas_colour(cairo, COLOUR_MUTED);
    cairo_rectangle(cairo, box.x, box.y + box.height - 1, box.width, 1);
    cairo_fill(cairo);
}

static void paint_row(const TableRow *row, cairo_t *cairo, Box box, bool shaded, bool wide)
{
    const double x = MARGIN + NAME_WIDTH + VALUE_WIDTH, y = box.y + PADDING;
    canvas_colour(cairo, row->kind == ROW_NUMBER ? COLOUR(0xeaf1fb)
                         : shaded                ? COLOUR(0xf6f8fa)
                                                 : COLOUR_PAPER);
    cairo_rectangle(cairo, box.x, box.y, box.width, box.height);
    cairo_fill(cairo);
    canvas_colour(cairo, COLOUR_INK);
    canvas_text(cairo, MARGIN, y + PITCH / 2, 0, 0.5, row->name);
    cairo_save(cairo);
    cairo_rectangle(cairo, x - VALUE_WIDTH, box.y, VALUE_WIDTH - 4, box.height);
    cairo_clip(cairo);
    canvas_colour(cairo, row->kind == ROW_PARAMETER ? COLOUR_ACCENT : COLOUR_INK);
    canvas_text(cairo, x - VALUE_WIDTH, y + PITCH / 2, 0, 0.5, row->value);
    cairo_restore(cairo);
    canvas_colour(cairo, COLOUR(0x424a53));
    paragraph_draw(cairo, &row->lines[0], x, y, PITCH);
    canvas_colour(cairo, COLOUR_MUTED);
    paragraph_draw(cairo, &row->lines[1], wide ? box.x + box.width - 6 - DIMENSION_WIDTH : x,
                   wide ? y : y + row->lines[0].count * PITCH, PITCH);
}

static Box row_box(const ParameterTable *table, const TableRow *row)
{
    return (Box){MARGIN - 6, table->view.y + row->top - table->scroll,
                 table->view.width - 2 * MARGIN - BAR + 12, row->height};
}

static double thumb_height(const ParameterTable *table)
{
    return fmax(24, table->view.height * table->view.height / table->length);
}

static void paint_bar(const ParameterTable *table, cairo_t *cairo)
{
    const Box view = table->view;
    if (table->length <= view.height)
        return;
    const double thumb = thumb_height(table);
    canvas_colour(cairo, COLOUR(0xeaeef2));
    cairo_rectangle(cairo, view.width - BAR, view.y, BAR, view.height);
    cairo_fill(cairo);
    canvas_colour(cairo, COLOUR(0x8c959f));
    cairo_rectangle(cairo, view.width - BAR + 2,
                    view.y + (view.height - thumb) * table->scroll / (table->length - view.height),
                    BAR - 4, thumb);
    cairo_fill(cairo);
}

/* Returns its height. */
static double paint_title(const ParameterTable *table, cairo_t *cairo, double width)
{
    Box place = {MARGIN, 8, width - 2 * MARGIN, 0};
    char *words = equation_in_words(table->editor->draft);
    canvas_colour(cairo, COLOUR_INK);
    cairo_set_font_size(cairo, width >= WIDE ? 16 : 13);
    place.y += paragraph_paint(cairo, words, place, 20) + 2;
    free(words);
    cairo_set_font_size(cairo, 13);
    canvas_colour(cairo, COLOUR_ACCENT);
    place.y += paragraph_paint(cairo, table->brief.text, place, 18) + 6;
    canvas_colour(cairo, COLOUR_FAINT);
    cairo_rectangle(cairo, 0, place.y - 1, width, 1);
    cairo_fill(cairo);
    return place.y;
}

static void clip_to_view(const ParameterTable *table, cairo_t *cairo)
{
    cairo_rectangle(cairo, 0, table->view.y, table->view.width, table->view.height);
    cairo_clip(cairo);
}

void parameter_table_paint(ParameterTable *table, cairo_t *cairo, double width, double height)
{
    follow_draft(table);
    const double top = paint_title(table, cairo, width);
    table->view = (Box){0, top, width, fmax(1, height - top)};
    cairo_set_font_size(cairo, FONT);
    if (table->laid_width != width)
        lay_out(table, cairo, width);
    if (table->sought >= 0 && table->sought < table->count)
        table->scroll = table->rows[table->sought].top;
    table->sought = -1;
    table->scroll = round(fmax(0, fmin(table->scroll, table->length - table->view.height)));
    cairo_save(cairo);
    clip_to_view(table, cairo);
    for (int k = 0, stripe = 0; k < table->count; k++) {
        const TableRow *row = &table->rows[k];
        const Box box = row_box(table, row);
        stripe = row->kind == ROW_HEADING ? 0 : stripe + 1;
        if (box.y + box.height < top || box.y > height)
            continue;
        if (row->kind == ROW_HEADING)
            paint_heading(row, cairo, box);
        else
            paint_row(row, cairo, box, stripe % 2 == 0, width >= WIDE);
    }
    paint_bar(table, cairo);
    cairo_restore(cairo);
}

static bool is_on_bar(const ParameterTable *table, double x, double y)
{
    return x >= table->view.width - BAR - 4 && y >= table->view.y &&
           table->length > table->view.height;
}

/* NULL for a heading too. */
static const TableRow *row_at(const ParameterTable *table, double x, double y)
{
    if (y < table->view.y || is_on_bar(table, x, y))
        return NULL;
    y += table->scroll - table->view.y;
    for (const TableRow *row = table->rows; row < table->rows + table->count; row++)
        if (row->kind != ROW_HEADING && y >= row->top && y < row->top + row->height)
            return row;
    return NULL;
}

void parameter_table_overlay(const ParameterTable *table, cairo_t *cairo, const Pointer *pointer)
{
    const TableRow *row = row_at(table, pointer->x, pointer->y);
    if (!row)
        return;
    const Box box = row_box(table, row);
    clip_to_view(table, cairo);
    cairo_set_source_rgba(cairo, 0.04, 0.41, 0.85, 0.1);
    cairo_rectangle(cairo, box.x, box.y, box.width, box.height);
    cairo_fill(cairo);
}

static void click(ParameterTable *table, Shell *shell, const Pointer *pointer)
{
    const TableRow *row = row_at(table, pointer->x, pointer->y);
    Error absent;
    if (row)
        setting_form_open(shell, table->editor->draft,
                          row->kind == ROW_PARAMETER ? row->name : "scales", &absent);
    else if (pointer->y < table->view.y)
        parameter_table_scroll(table, NUMBERS, &absent);
}

void parameter_table_point(ParameterTable *table, Shell *shell, const Pointer *pointer)
{
    const PointerAction action = pointer->action;
    const Box view = table->view;
    if (action == POINTER_WHEEL) {
        table->scroll -= WHEEL_STEP * pointer->dy;
    } else if (action != POINTER_DRAG && action != POINTER_CLICK) {
        return;
    } else if (is_on_bar(table, pointer->start_x, pointer->start_y)) {
        const double thumb = thumb_height(table), travel = fmax(1, view.height - thumb);
        const double rate = (table->length - view.height) / travel;
        table->scroll = action == POINTER_DRAG ? table->scroll + rate * pointer->dy
                                               : rate * (pointer->y - view.y - thumb / 2);
    } else if (action == POINTER_DRAG) {
        table->scroll -= pointer->dy;
    } else {
        click(table, shell, pointer);
    }
    shell_redraw(shell);
}

bool parameter_table_scroll(ParameterTable *table, const char *where, Error *error)
{
    follow_draft(table);
    const int pages = text_equal(where, "down") - text_equal(where, "up");
    table->scroll += pages * 0.9 * table->view.height;
    table->sought = text_equal(where, "top") ? 0 : -1;
    for (int k = 0; pages == 0 && table->sought < 0 && k < 2 * table->count; k++) {
        const TableRow *row = &table->rows[k % table->count];
        if (k < table->count ? text_equal(row->name, where)
                             : row->kind == ROW_HEADING && text_find(row->name, where))
            table->sought = k % table->count;
    }
    return pages != 0 || table->sought >= 0 ||
           error_input(error, NULL, 0,
                       "the table has no group or row '%s'; give up, down, top or a name in it",
                       where);
}
