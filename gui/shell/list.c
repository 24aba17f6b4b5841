#include "gui/shell/list.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "gui/shell/area.h"
#include "gui/shell/caption.h"

static const double MARGIN = 8, PITCH = 24, SECOND_LINE = 13, MARK = 14, NARROWEST = 190,
                    WIDEST = 300;
static const CaptionStyle LABEL = {.size = 13}, TITLE = {.size = 12, .bold = true},
                          SMALL = {.size = 11};

/* The parts of a row. The buttons are 0 up to ROW_BUTTONS. */
enum { PART_SWITCH = ROW_BUTTONS, PART_ROW, PART_SWATCH, PART_TEXT, PARTS };

typedef struct {
    int row, part; /* row is -1 for none */
} Hit;

struct List {
    Area *area;
    int count;
    ListRow *rows;    /* [count] */
    double *tops;     /* [count + 1] */
    StringList texts; /* to which the rows point */
    double width;     /* that they would like */
    Hit hover, pressed;
};

/* A part that the row lacks has no width. */
static void find_parts(const List *list, int index, Box parts[PARTS])
{
    const ListRow *row = &list->rows[index];
    const double top = list->tops[index] - list->area->scroll,
                 height = list->tops[index + 1] - list->tops[index];
    memset(parts, 0, PARTS * sizeof(Box));
    parts[PART_ROW] = (Box){0, top, area_box(list->area).width, height};
    double left = MARGIN, right = parts[PART_ROW].width - 2;
    if (row->toggle) {
        parts[PART_SWITCH] = (Box){left - 4, top, MARK + 8, PITCH};
        left += MARK + 7;
    }
    if (row->has_colour) {
        parts[PART_SWATCH] = (Box){left, top + (PITCH - MARK) / 2, MARK, MARK};
        left += MARK + 6;
    }
    int buttons = 0;
    while (buttons < ROW_BUTTONS && row->buttons[buttons].label)
        buttons++;
    while (buttons-- > 0) {
        const double width =
            ceil(caption_measure(SMALL, row->buttons[buttons].label, 0).width) + 10;
        right -= width + 2;
        parts[buttons] = (Box){right, top + 3, width, PITCH - 6};
    }
    parts[PART_TEXT] = (Box){left, top, right - left - 3, PITCH};
}

static void paint_box(cairo_t *cairo, Box box, Colour fill, Colour edge)
{
    cairo_rectangle(cairo, round(box.x) + 0.5, round(box.y) + 0.5, box.width - 1, box.height - 1);
    canvas_colour(cairo, fill);
    cairo_fill_preserve(cairo);
    canvas_colour(cairo, edge);
    cairo_set_line_width(cairo, 1);
    cairo_stroke(cairo);
}

static void paint_switch(cairo_t *cairo, Box place, bool on)
{
    const Box box = {place.x + 4, place.y + (PITCH - MARK) / 2, MARK, MARK};
    paint_box(cairo, box, COLOUR_PAPER, COLOUR_MUTED);
    if (!on)
        return;
    canvas_colour(cairo, COLOUR_ACCENT);
    cairo_set_line_width(cairo, 2);
    cairo_move_to(cairo, box.x + 3, box.y + 7);
    cairo_line_to(cairo, box.x + 6, box.y + 10.5);
    cairo_line_to(cairo, box.x + 11, box.y + 3.5);
    cairo_stroke(cairo);
}

static void paint_row(const List *list, cairo_t *cairo, int index)
{
    const ListRow *row = &list->rows[index];
    const bool under = list->hover.row == index;
    Box parts[PARTS];
    find_parts(list, index, parts);
    if (row->selected || (under && row->command)) {
        const Colour shade = COLOUR(row->selected ? 0xcfe3fa : 0xe6eaee);
        paint_box(cairo, parts[PART_ROW], shade, shade);
    }
    if (row->toggle)
        paint_switch(cairo, parts[PART_SWITCH], row->shown);
    if (row->has_colour)
        paint_box(cairo, parts[PART_SWATCH], row->colour, COLOUR_MUTED);
    for (int k = 0; k < ROW_BUTTONS && parts[k].width > 0; k++) {
        paint_box(cairo, parts[k], under && list->hover.part == k ? COLOUR(0xcfe3fa) : COLOUR_PAPER,
                  COLOUR(0xd0d7de));
        canvas_colour(cairo, COLOUR_INK);
        caption_draw(cairo, SMALL, row->buttons[k].label,
                     (Box){parts[k].x + 5, parts[k].y, 0, parts[k].height});
    }
    const Box text = parts[PART_TEXT];
    canvas_colour(cairo,
                  row->is_heading || (row->toggle && !row->shown) ? COLOUR_MUTED : COLOUR_INK);
    if (text.width > 0)
        caption_draw(cairo, row->is_heading ? TITLE : LABEL, row->label, text);
    canvas_colour(cairo, COLOUR(0x57606a));
    if (row->detail)
        caption_draw(
            cairo, SMALL, row->detail,
            (Box){text.x, text.y + PITCH - 3, parts[PART_ROW].width - text.x, SECOND_LINE});
}

static bool is_in_sight(const List *list, int index)
{
    return list->tops[index + 1] > list->area->scroll &&
           list->tops[index] < list->area->scroll + area_box(list->area).height;
}

static bool paint(void *context, cairo_t *cairo, double width, double height, Error *error)
{
    (void)width, (void)height, (void)error;
    const List *list = context;
    canvas_colour(cairo, COLOUR(0xf6f8fa));
    cairo_paint(cairo);
    for (int k = 0; k < list->count; k++)
        if (is_in_sight(list, k))
            paint_row(list, cairo, k);
    return true;
}

static Hit hit_at(const List *list, double x, double y)
{
    for (int k = 0; k < list->count; k++) {
        Box parts[PARTS];
        if (!is_in_sight(list, k) || y + list->area->scroll >= list->tops[k + 1])
            continue;
        find_parts(list, k, parts);
        for (int part = 0; part <= PART_ROW; part++)
            if (x >= parts[part].x && x < parts[part].x + parts[part].width && y >= parts[part].y &&
                y < parts[part].y + parts[part].height)
                return (Hit){k, part};
        break;
    }
    return (Hit){-1, 0};
}

static void hover(List *list, Hit hit)
{
    Shell *shell = list->area->shell;
    const Hit before = list->hover;
    list->hover = hit;
    list->area->stale |= hit.row != before.row || hit.part != before.part;
    if (hit.row == before.row || !shell->setup.list_hover)
        return;
    shell->setup.list_hover(shell->setup.context, hit.row < 0 ? NULL : list->rows[hit.row].command);
    shell_redraw_overlay(shell);
}

static void click(const List *list, Hit hit, bool shift)
{
    const ListRow *row = &list->rows[hit.row];
    const char *command = shift && row->shift_command ? row->shift_command : row->command;
    if (hit.part != PART_ROW)
        command = hit.part == PART_SWITCH ? row->toggle : row->buttons[hit.part].command;
    if (command)
        shell_ask(list->area->shell, row->label, command);
}

static void on_input(void *context, XEvent *event, double x, double y)
{
    List *list = context;
    const Hit hit = event->type == LeaveNotify ? (Hit){-1, 0} : hit_at(list, x, y);
    hover(list, hit);
    if (event->type == ButtonPress)
        list->pressed = hit;
    else if (event->type == ButtonRelease && event->xbutton.button == Button1 && hit.row >= 0 &&
             hit.row == list->pressed.row && hit.part == list->pressed.part)
        click(list, hit, event->xbutton.state & (ShiftMask | ControlMask));
}

static void keep(List *list, const char **text)
{
    if (!*text)
        return;
    char *copy = string_copy(*text);
    string_list_add(&list->texts, copy);
    *text = copy;
}

static void empty(List *list)
{
    string_list_clear(&list->texts);
    free(list->rows);
    free(list->tops);
}

/* It never narrows, since the picture would move with it. Only the first rows are measured. */
static void widen(List *list)
{
    for (int k = 0; k < list->count && k < 40; k++) {
        const ListRow *row = &list->rows[k];
        Box parts[PARTS];
        find_parts(list, k, parts);
        const double label = caption_measure(row->is_heading ? TITLE : LABEL, row->label, 0).width;
        const double detail = row->detail ? caption_measure(SMALL, row->detail, 0).width : 0;
        const double need = fmax(parts[PART_ROW].width - parts[PART_TEXT].width + label,
                                 parts[PART_TEXT].x + detail);
        list->width = fmin(WIDEST, fmax(fmax(list->width, NARROWEST), 10 * ceil(need / 10) + 20));
    }
}

void shell_set_list(Shell *shell, const ListRow *rows, int count)
{
    List *list = shell->list;
    const int before = list_width(list);
    const bool longer = count > list->count;
    if (list->hover.row >= count)
        hover(list, (Hit){-1, 0});
    empty(list);
    list->count = count;
    list->rows = NEW_ARRAY(ListRow, count + 1);
    list->tops = NEW_ARRAY(double, count + 1);
    for (int k = 0; k < count; k++) {
        ListRow *row = &list->rows[k];
        *row = rows[k];
        row->detail = row->detail && *row->detail ? row->detail : NULL;
        const char **texts[] = {&row->label, &row->detail, &row->command, &row->shift_command,
                                &row->toggle};
        for (int t = 0; t < COUNT_OF(texts); t++)
            keep(list, texts[t]);
        for (int b = 0; b < ROW_BUTTONS; b++) {
            keep(list, &row->buttons[b].label);
            keep(list, &row->buttons[b].command);
        }
        list->tops[k + 1] = list->tops[k] + PITCH + (row->detail ? SECOND_LINE : 0);
    }
    if (longer)
        widen(list);
    if (list_width(list) != before)
        shell->arrange(shell);
    area_scroll(list->area, list->tops[count], list->area->scroll);
}

int list_width(const List *list)
{
    return list->count > 0 ? pixels(list->area->shell, list->width) : 0;
}

void list_place(List *list, Place place)
{
    area_place(list->area, place);
}

void list_map(const List *list, FILE *out)
{
    const Shell *shell = list->area->shell;
    Position x = 0, y = 0;
    XtTranslateCoords(list->area->widget, 0, 0, &x, &y);
    for (int k = 0; list->area->is_shown && k < list->count; k++) {
        const ListRow *row = &list->rows[k];
        if (!is_in_sight(list, k))
            continue;
        Box parts[PARTS];
        find_parts(list, k, parts);
        for (int part = PART_TEXT; part >= 0; part--) {
            const Box box = parts[part];
            const char *name = part == PART_TEXT     ? (row->selected ? "selectedRow" : "listRow")
                               : part == PART_SWITCH ? (row->shown ? "switchOn" : "switchOff")
                                                     : "rowButton";
            if (box.width > 0 && part != PART_ROW && part != PART_SWATCH)
                fprintf(out, "widget\t%s\t%d\t%d\t%d\t%d\t%s\n", name, x + pixels(shell, box.x),
                        y + pixels(shell, box.y), pixels(shell, box.width),
                        pixels(shell, box.height),
                        part < ROW_BUTTONS ? row->buttons[part].label : row->label);
        }
    }
}

List *list_create(Shell *shell)
{
    List *list = NEW(List);
    list->area = area_create(shell, shell->frame, "list", paint, list);
    list->area->input = on_input;
    area_add_scroll_bar(list->area);
    list->hover.row = list->pressed.row = -1;
    return list;
}

void list_destroy(List *list)
{
    empty(list);
    free(list);
}
