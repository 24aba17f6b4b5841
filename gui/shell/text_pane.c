#include "gui/shell/text_pane.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "gui/shell/area.h"
#include "gui/shell/caption.h"
#include "gui/shell/clipboard.h"

enum { MOST_LINES = 20000, DOUBLE_CLICK_MILLISECONDS = 400 };
static const double FONT_SIZE = 12, PITCH = 16, MARGIN = 8, TOP = 3;

typedef struct {
    char *text;
    LineStyle style;
} Line;

/* The part of a line that is shown in one row: its bytes from `start` up to `end`. */
typedef struct {
    int line, start, end, indent;
} Row;

typedef struct {
    int line, byte;
} Spot;

struct TextPane {
    Area *area;
    void (*follow)(Shell *shell, const char *link);
    double letter; /* the width of each */
    int columns, line_count, row_count;
    Line *lines;       /* [line_count] */
    Row *rows;         /* [row_count] */
    Spot anchor, tip;  /* the ends of the selection */
    bool selecting;    /* by a drag */
    Time latest_press; /* to know a double click */
};

LineStyle line_style_of(const char *message)
{
    message = text_skip_blanks(message);
    if (text_starts_with(message, "Error") || text_starts_with(message, "Verdict: failed"))
        return LINE_ERROR;
    if (text_starts_with(message, "Warning") || text_starts_with(message, "Note:") ||
        text_starts_with(message, "Verdict: doubtful"))
        return LINE_WARNING;
    return text_starts_with(message, "> ") ? LINE_ECHO : LINE_PLAIN;
}

/* The byte that is `count` characters past `from`, or `limit`. */
static int advance(const char *text, int from, int count, int limit)
{
    const char *at = text + from;
    for (; count > 0 && at < text + limit; count--)
        text_next_character(&at);
    return (int)(at - text);
}

static int characters(const char *text, int from, int to)
{
    int count = 0;
    for (const char *at = text + from; at < text + to; count++)
        text_next_character(&at);
    return count;
}

/* Later rows hang under the first. */
static void wrap_line(TextPane *pane, int line)
{
    const char *text = pane->lines[line].text;
    const int length = (int)strlen(text), blanks = (int)strspn(text, " ");
    const int hang = clamped(blanks > 0 ? blanks : 2, 0, pane->columns / 4);
    int start = 0;
    do {
        const int indent = start > 0 ? hang : 0;
        int end = advance(text, start, pane->columns - indent, length), word = end;
        while (word > start && text[word] && text[word] != ' ')
            word--;
        end = word > larger(start, blanks) ? word : end;
        end += (int)strspn(text + end, " ");
        pane->rows = memory_grow(pane->rows, (size_t)pane->row_count, sizeof(Row));
        pane->rows[pane->row_count++] = (Row){line, start, end, indent};
        start = end;
    } while (start < length);
}

static void wrap_all(TextPane *pane)
{
    free(pane->rows);
    pane->rows = NULL;
    pane->row_count = 0;
    for (int line = 0; line < pane->line_count; line++)
        wrap_line(pane, line);
}

static bool shows_end(const Area *area)
{
    return area->scroll + area_box(area).height > area->content - PITCH / 2;
}

static void scroll(TextPane *pane, double to)
{
    area_scroll(pane->area, 2 * TOP + PITCH * pane->row_count, to);
}

void text_pane_scroll_to(TextPane *pane, bool end)
{
    scroll(pane, end ? INFINITY : 0);
}

void text_pane_turn(TextPane *pane, int pages)
{
    scroll(pane, pane->area->scroll + pages * fmax(PITCH, area_box(pane->area).height - 2 * PITCH));
}

static void drop_lines(TextPane *pane, int count)
{
    Line *old = pane->lines;
    pane->lines = NULL;
    for (int k = 0; k < count; k++)
        free(old[k].text);
    pane->line_count -= count;
    for (int k = 0; k < pane->line_count; k++) {
        pane->lines = memory_grow(pane->lines, (size_t)k, sizeof(Line));
        pane->lines[k] = old[k + count];
    }
    free(old);
    pane->anchor = pane->tip = (Spot){0};
    wrap_all(pane);
}

void text_pane_clear(TextPane *pane)
{
    drop_lines(pane, pane->line_count);
    scroll(pane, 0);
}

void text_pane_add(TextPane *pane, LineStyle style, const char *text)
{
    const bool follows = shows_end(pane->area);
    if (pane->line_count > MOST_LINES)
        drop_lines(pane, MOST_LINES / 2);
    do {
        const size_t length = strcspn(text, "\n");
        char *line = string_format("%.*s", (int)length, text);
        for (char *at = line; *at; at++)
            *at = (char)((unsigned char)*at < ' ' ? ' ' : *at);
        pane->lines = memory_grow(pane->lines, (size_t)pane->line_count, sizeof(Line));
        pane->lines[pane->line_count++] = (Line){line, style};
        wrap_line(pane, pane->line_count - 1);
        text += length + (text[length] != '\0');
    } while (*text);
    scroll(pane, follows ? INFINITY : pane->area->scroll);
}

const char *text_pane_line(const TextPane *pane, int index)
{
    return index < pane->line_count ? pane->lines[index].text : NULL;
}

int text_pane_height(const Shell *shell, int rows)
{
    return pixels(shell, TOP + PITCH * rows);
}

void text_pane_place(TextPane *pane, Place place)
{
    Area *area = pane->area;
    const bool follows = shows_end(area) && (area->scroll > 0 || !pane->follow);
    const double share = area->scroll / fmax(1, area->content);
    area_place(area, place);
    const int columns = larger(8, (int)((area_box(area).width - 1.5 * MARGIN) / pane->letter));
    if (columns != pane->columns) {
        pane->columns = columns;
        wrap_all(pane);
    }
    scroll(pane, follows ? INFINITY : share * (2 * TOP + PITCH * pane->row_count));
}

/* The bytes of a line that are selected run from part[0] up to part[1]. False if none are. */
static bool selected_part(const TextPane *pane, int line, int part[2])
{
    const Spot a = pane->anchor, b = pane->tip;
    const bool forward = a.line < b.line || (a.line == b.line && a.byte < b.byte);
    const Spot first = forward ? a : b, last = forward ? b : a;
    part[0] = line == first.line ? first.byte : 0;
    part[1] = line == last.line ? last.byte : (int)strlen(pane->lines[line].text);
    return line >= first.line && line <= last.line && (part[0] < part[1] || line < last.line);
}

static void paint_row(const TextPane *pane, cairo_t *cairo, const Row *row, Box box)
{
    static const unsigned inks[LINE_STYLES] = {0x1f2328, 0x6e7781, 0x7d4e00, 0xcf222e,
                                               0x1f2328, 0x0550ae, 0x0969da};
    const Line *line = &pane->lines[row->line];
    if (line->style == LINE_ERROR || line->style == LINE_WARNING || line->style == LINE_HEADING) {
        canvas_colour(cairo, COLOUR(line->style == LINE_ERROR     ? 0xffebe9
                                    : line->style == LINE_WARNING ? 0xfff8c5
                                                                  : 0xeaeef2));
        cairo_rectangle(cairo, 0, box.y, box.width, PITCH);
        cairo_fill(cairo);
    }
    const double left = MARGIN + pane->letter * row->indent;
    int part[2];
    if (selected_part(pane, row->line, part)) {
        const int from = clamped(part[0], row->start, row->end),
                  to = clamped(part[1], row->start, row->end);
        canvas_colour(cairo, COLOUR(0xb6d7fb));
        cairo_rectangle(cairo, left + pane->letter * characters(line->text, row->start, from),
                        box.y, pane->letter * characters(line->text, from, to), PITCH);
        cairo_fill(cairo);
    }
    char *text = string_format("%.*s", row->end - row->start, line->text + row->start);
    const bool bold = line->style == LINE_HEADING || line->style == LINE_USAGE;
    canvas_colour(cairo, COLOUR(inks[line->style]));
    caption_draw(cairo, (CaptionStyle){.size = FONT_SIZE, .bold = bold, .fixed = true}, text,
                 (Box){left, box.y, 0, PITCH});
    free(text);
}

static bool paint(void *context, cairo_t *cairo, double width, double height, Error *error)
{
    (void)error;
    const TextPane *pane = context;
    const double top = TOP - pane->area->scroll;
    for (int k = larger(0, (int)(-top / PITCH)); k < pane->row_count && top + k * PITCH < height;
         k++)
        paint_row(pane, cairo, &pane->rows[k], (Box){0, top + k * PITCH, width, PITCH});
    return true;
}

static Spot spot_at(const TextPane *pane, double x, double y)
{
    const int index = (int)floor((y + pane->area->scroll - TOP) / PITCH);
    const Row *row = &pane->rows[clamped(index, 0, pane->row_count - 1)];
    const int column = (int)lround((x - MARGIN) / pane->letter) - row->indent;
    return (Spot){row->line, index >= pane->row_count ? row->end
                                                      : advance(pane->lines[row->line].text,
                                                                row->start, column, row->end)};
}

static void select_word(TextPane *pane)
{
    const char *text = pane->lines[pane->anchor.line].text;
    while (pane->anchor.byte > 0 && text[pane->anchor.byte - 1] != ' ')
        pane->anchor.byte--;
    pane->tip.byte += (int)strcspn(text + pane->tip.byte, " ");
}

/* False if nothing is selected. */
static bool offer_selection(const TextPane *pane)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    int part[2], count = 0;
    for (int k = 0; out && k < pane->line_count; k++)
        if (selected_part(pane, k, part))
            fprintf(out, "%s%.*s", count++ ? "\n" : "", part[1] - part[0],
                    pane->lines[k].text + part[0]);
    if (out)
        fclose(out);
    if (count > 0)
        clipboard_select(pane->area->shell, text);
    free(text);
    return count > 0;
}

static void on_input(void *context, XEvent *event, double x, double y)
{
    TextPane *pane = context;
    Area *area = pane->area;
    if (pane->row_count == 0)
        return;
    if (event->type == ButtonPress && event->xbutton.button == Button1) {
        const Spot spot = spot_at(pane, x, y);
        const bool twice = event->xbutton.time - pane->latest_press < DOUBLE_CLICK_MILLISECONDS &&
                           spot.line == pane->anchor.line && spot.byte == pane->anchor.byte;
        pane->latest_press = twice ? 0 : event->xbutton.time;
        pane->anchor = event->xbutton.state & ShiftMask ? pane->anchor : spot;
        pane->tip = spot;
        pane->selecting = !twice;
        if (twice)
            select_word(pane);
        area->stale = true;
    } else if (event->type == MotionNotify && pane->selecting) {
        scroll(pane, area->scroll + PITCH * ((y > area_box(area).height) - (y < 0)));
        pane->tip = spot_at(pane, x, y);
    } else if (event->type == ButtonRelease && event->xbutton.button == Button1) {
        pane->selecting = false;
        const Line *line = &pane->lines[pane->tip.line];
        if (!offer_selection(pane) && line->style == LINE_LINK)
            pane->follow(area->shell, phrase_format("%s", text_skip_blanks(line->text)).text);
    }
}

TextPane *text_pane_create(Shell *shell, const char *name,
                           void (*follow)(Shell *shell, const char *link))
{
    TextPane *pane = NEW(TextPane);
    pane->area = area_create(shell, shell->frame, name, paint, pane);
    pane->area->input = on_input;
    area_add_scroll_bar(pane->area);
    pane->follow = follow;
    pane->columns = 80;
    pane->letter =
        caption_measure((CaptionStyle){.size = FONT_SIZE, .fixed = true}, "0123456789", 0).width /
        10;
    return pane;
}

void text_pane_destroy(TextPane *pane)
{
    drop_lines(pane, pane->line_count);
    free(pane);
}
