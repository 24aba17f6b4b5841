#include "gui/axes.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/phrase.h"

enum { MOST_MARKS = 200 };

static const double TICK_LENGTH = 4, LABEL_GAP = 4, TITLE_GAP = 7, LINE_WIDTH = 0.9;
static const double TITLE_OVERHANG = 16, SHORT_TITLE = 70, LINE_GAP = 2;
static const double X_SPACING = 52, Y_SPACING = 42;
static const char MINUS[] = "\u2212";

Ticks ticks_round(double low, double high, double intervals)
{
    const double minimum = (high - low) / fmin(fmax(intervals, 2), 1000);
    if (!isnormal(minimum) || minimum < 1e-15 * fmax(fabs(low), fabs(high)))
        return (Ticks){0};
    const double power = pow(10, floor(log10(minimum))), ratio = minimum / power * (1 - 1e-9);
    const double step = power * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
    const double first = ceil(low / step - 1e-6);
    return (Ticks){(int)(floor(high / step + 1e-6) - first) + 1, first, step};
}

double ticks_value(const Ticks *ticks, int k)
{
    return (ticks->first + k) * ticks->step + 0.0;
}

static void append_power(char *label, long power)
{
    static const char *const raised[] = {"\u2070", "\u00b9", "\u00b2", "\u00b3", "\u2074",
                                         "\u2075", "\u2076", "\u2077", "\u2078", "\u2079"};
    char digits[24];
    snprintf(digits, sizeof digits, "%ld", power);
    label = stpcpy(label + strlen(label), "10");
    for (const char *at = digits; *at; at++)
        label = stpcpy(label, *at == '-' ? "\u207b" : raised[*at - '0']);
}

/* Turns the size of a number, as printf writes it, into print. */
static char *typeset(bool negative, char *plain, char label[TICK_LABEL_SIZE])
{
    char *exponent = strchr(plain, 'e');
    if (exponent)
        *exponent++ = '\0';
    snprintf(label, TICK_LABEL_SIZE, "%s%.24s%s", negative ? MINUS : "", plain,
             exponent ? "\u00d7" : "");
    if (exponent)
        append_power(label, strtol(exponent, NULL, 10));
    return label;
}

char *number_label(double value, int digits, char label[TICK_LABEL_SIZE])
{
    char plain[TICK_LABEL_SIZE];
    snprintf(plain, sizeof plain, "%.*g", digits, fabs(value));
    return typeset(value < 0, plain, label);
}

char *ticks_label(const Ticks *ticks, int k, char label[TICK_LABEL_SIZE])
{
    const double value = ticks_value(ticks, k);
    const double largest =
        fmax(fabs(ticks_value(ticks, 0)), fabs(ticks_value(ticks, ticks->count - 1)));
    const int last_place = (int)floor(log10(ticks->step) + 1e-9);
    char plain[TICK_LABEL_SIZE] = "0";
    if (largest >= 1e-3 && largest < 1e6)
        snprintf(plain, sizeof plain, "%.*f", last_place < 0 ? -last_place : 0, fabs(value));
    else if (value != 0)
        snprintf(plain, sizeof plain, "%.*e", (int)floor(log10(fabs(value)) + 1e-9) - last_place,
                 fabs(value));
    return typeset(value < 0, plain, label);
}

double axis_part(const Axis *axis, double value)
{
    return ((axis->logarithmic ? log10(value) : value) - axis->low) / (axis->high - axis->low);
}

double axis_value(const Axis *axis, double part)
{
    const double value = axis->low + part * (axis->high - axis->low);
    return axis->logarithmic ? pow(10, value) : value;
}

/* The ticks of one axis. A minor one is short, and most have no label. */
typedef struct {
    int count;
    struct {
        double part, width;
        bool minor;
        char label[TICK_LABEL_SIZE];
    } at[MOST_MARKS];
    double widest;
} Marks;

static void add_mark(Marks *marks, cairo_t *cairo, double part, bool minor, const char *label)
{
    if (marks->count == MOST_MARKS || !(fabs(part - 0.5) <= 0.5 + 1e-6))
        return;
    const int k = marks->count++;
    marks->at[k].part = part;
    marks->at[k].minor = minor;
    marks->at[k].width = *label ? canvas_label_width(cairo, label) : 0;
    snprintf(marks->at[k].label, TICK_LABEL_SIZE, "%s", label);
    marks->widest = fmax(marks->widest, marks->at[k].width);
}

static void mark_evenly(Marks *marks, cairo_t *cairo, const Axis *axis, double intervals)
{
    const double ends[2] = {axis_value(axis, 0), axis_value(axis, 1)};
    const double low = fmin(ends[0], ends[1]), high = fmax(ends[0], ends[1]);
    Ticks ticks = ticks_round(low, high, fmin(intervals, MOST_MARKS / 2.0));
    for (int more = 3; ticks.count < 2 && more <= 6; more++) /* one number gives no scale */
        ticks = ticks_round(low, high, more);
    char label[TICK_LABEL_SIZE];
    for (int k = 0; k < ticks.count; k++)
        add_mark(marks, cairo, axis_part(axis, ticks_value(&ticks, k)), false,
                 ticks_label(&ticks, k, label));
}

/* Powers of ten, with their multiples as minor ticks. Where there are fewer than two powers,
 * some multiples are labelled too, and on a very short range round values are. */
static void mark_decades(Marks *marks, cairo_t *cairo, const Axis *axis, double intervals)
{
    const double low = fmin(axis->low, axis->high), high = fmax(axis->low, axis->high);
    if (!(high - low >= 0.4 && fmax(-low, high) < 400)) {
        mark_evenly(marks, cairo, axis, intervals / 1.5);
        return;
    }
    const bool few = floor(high + 1e-9) - ceil(low - 1e-9) < 1;
    const int step = (int)ceil((high - low) / fmin(fmax(intervals * 1.3, 2), 30));
    const bool multiples = step == 1 && high - low < 20;
    for (int power = (int)floor(low); power <= high + 1e-9; power++)
        for (int digit = 1; digit <= (multiples ? 9 : 1); digit++) {
            const bool major = digit == 1 && power % step == 0;
            char label[TICK_LABEL_SIZE] = "";
            const bool named =
                few && strchr(high - low > 0.2 * intervals ? "125" : "12346", '0' + digit);
            if (named && low >= -3 && high < 4)
                number_label(digit * pow(10, power), 4, label);
            else if (named && !major)
                snprintf(label, sizeof label, "$%d\\!\\times\\!10^{%d}$", digit, power);
            else if (major)
                snprintf(label, sizeof label, "$10^{%d}$", power);
            if (major || step < 6)
                add_mark(marks, cairo,
                         (power + log10(digit) - axis->low) / (axis->high - axis->low), !major,
                         label);
        }
}

/* On an axis too short for two numbers, the second is left out. */
static void drop_crowded_labels(Marks *marks, double length)
{
    for (int k = 0, last = -1; k < marks->count; k++) {
        if (!*marks->at[k].label)
            continue;
        if (last >= 0 && fabs(marks->at[k].part - marks->at[last].part) * length <
                             (marks->at[k].width + marks->at[last].width) / 2 + 2) {
            *marks->at[k].label = '\0';
            marks->at[k].width = 0;
        } else {
            last = k;
        }
    }
}

static void mark_axis(Marks *marks, cairo_t *cairo, const Axis *axis, double length, bool upright)
{
    double spacing = upright ? Y_SPACING : X_SPACING;
    /* A short axis takes its ticks closer, so as to have several. */
    spacing = fmax(0.62 * spacing, fmin(spacing, length / 6.5));
    for (int pass = 0; pass < 3; pass++) {
        marks->count = 0;
        marks->widest = 0;
        (axis->logarithmic ? mark_decades : mark_evenly)(marks, cairo, axis, length / spacing);
        const double needed = (axis->logarithmic ? 1.3 : 1) * (marks->widest + 12);
        if (upright || needed <= spacing)
            break;
        spacing = needed;
    }
    if (!upright)
        drop_crowded_labels(marks, length);
}

/* From the frame to the far side of the tick labels. */
static double label_reach(cairo_t *cairo, const Axis *axis, const Marks *marks, bool upright)
{
    const double height = (axis->logarithmic ? 0.95 : 0.75) * lettering_size(cairo);
    return TICK_LENGTH + LABEL_GAP + (upright ? marks->widest : height);
}

/* An axis' title, in two lines and smaller letters if it would run far past the frame. */
typedef struct {
    int count;
    Phrase lines[2];
    Extent extents[2];
    double font_size, room; /* the second from the tick labels */
} Title;

/* The blank outside formulas that is nearest to the middle, or NULL. */
static const char *middle_blank(const char *text)
{
    const char *middle = text + strlen(text) / 2, *best = NULL;
    bool inside = false;
    for (const char *at = text; *at; at++) {
        inside ^= *at == '$' && (at == text || at[-1] != '\\');
        if (*at == ' ' && !inside && (!best || labs(at - middle) < labs(best - middle)))
            best = at;
    }
    return best;
}

static Title set_title(cairo_t *cairo, const Axis *axis, double length)
{
    Title title = {0};
    if (!axis->title || !*axis->title)
        return title;
    const double longest = fmax(length + TITLE_OVERHANG, SHORT_TITLE);
    const char *text = axis->title;
    const char *blank = canvas_label_width(cairo, text) > longest ? middle_blank(text) : NULL;
    title.lines[title.count++] = phrase_format("%.*s", blank ? (int)(blank - text) : INT_MAX, text);
    if (blank)
        title.lines[title.count++] = phrase_format("%s", blank + 1);
    cairo_save(cairo);
    for (int k = 0; k < title.count; k++)
        canvas_label_fit(cairo, title.lines[k].text, longest);
    title.font_size = lettering_size(cairo);
    title.room = TITLE_GAP - LINE_GAP;
    for (int k = 0; k < title.count; k++) {
        title.extents[k] = canvas_label_extent(cairo, title.lines[k].text);
        title.room += LINE_GAP + title.extents[k].above + title.extents[k].below;
    }
    cairo_restore(cairo);
    return title;
}

typedef enum { EDGE_BOTTOM, EDGE_LEFT, EDGE_RIGHT } Edge;

/* `reach` is that of the tick labels. */
static void draw_title(cairo_t *cairo, Box box, const Axis *axis, Edge edge, double reach)
{
    const bool upright = edge != EDGE_BOTTOM;
    const Title title = set_title(cairo, axis, upright ? box.height : box.width);
    double at = edge == EDGE_LEFT
                    ? box.x - reach - title.room
                    : (upright ? box.x + box.width : box.y + box.height) + reach + TITLE_GAP;
    cairo_save(cairo);
    for (int k = 0; k < title.count; k++) {
        cairo_set_font_size(cairo, title.font_size);
        at += title.extents[k].above;
        if (upright)
            canvas_label_upright(cairo, at, box.y + box.height / 2, 0.5, 0, title.lines[k].text);
        else
            canvas_label(cairo, box.x + box.width / 2, at, 0.5, 0, title.lines[k].text);
        at += title.extents[k].below + LINE_GAP;
    }
    cairo_restore(cairo);
}

double axes_left_margin(cairo_t *cairo, const Axis *y, double height)
{
    Marks marks;
    mark_axis(&marks, cairo, y, height, true);
    return label_reach(cairo, y, &marks, true) + set_title(cairo, y, height).room;
}

Insets axes_insets(cairo_t *cairo, const Axis *x, const Axis *y, double width, double height)
{
    Marks marks;
    mark_axis(&marks, cairo, y, height, true);
    Insets insets = {label_reach(cairo, y, &marks, true) + set_title(cairo, y, height).room,
                     LINE_WIDTH, LINE_WIDTH, 0};
    for (int k = 0; k < marks.count; k++)
        if (marks.at[k].width > 0)
            insets.top = fmax(insets.top, (y->logarithmic ? 0.6 : 0.42) * lettering_size(cairo) -
                                              (1 - marks.at[k].part) * height);
    mark_axis(&marks, cairo, x, width, false);
    insets.bottom = label_reach(cairo, x, &marks, false) + set_title(cairo, x, width).room;
    for (int k = 0; k < marks.count; k++)
        insets.right = fmax(insets.right, marks.at[k].width / 2 - (1 - marks.at[k].part) * width);
    return insets;
}

static void draw_axis(cairo_t *cairo, Box box, const Axis *axis, Edge edge)
{
    const bool upright = edge != EDGE_BOTTOM, right = edge == EDGE_RIGHT;
    const double side = right ? box.x + box.width : box.x, outwards = right ? 1 : -1;
    Marks marks;
    mark_axis(&marks, cairo, axis, upright ? box.height : box.width, upright);
    const double bottom = box.y + box.height, reach = label_reach(cairo, axis, &marks, upright);
    for (int k = 0; k < marks.count; k++) {
        const double length = marks.at[k].minor ? 0.55 * TICK_LENGTH : TICK_LENGTH;
        const double x = box.x + marks.at[k].part * box.width;
        const double y = bottom - marks.at[k].part * box.height;
        const char *label = marks.at[k].label;
        cairo_set_line_width(cairo, marks.at[k].minor ? 0.7 * LINE_WIDTH : LINE_WIDTH);
        if (upright)
            canvas_line(cairo, side, y, side + outwards * length, y);
        else
            canvas_line(cairo, x, bottom, x, bottom + length);
        if (*label && upright)
            canvas_label(cairo, side + outwards * (TICK_LENGTH + LABEL_GAP), y, !right, 0.5, label);
        else if (*label)
            canvas_label(cairo, x, bottom + reach, 0.5, 0, label);
    }
    draw_title(cairo, box, axis, edge, reach);
}

void axes_draw_right(cairo_t *cairo, Box box, const Axis *y)
{
    cairo_save(cairo);
    canvas_colour(cairo, COLOUR_INK);
    draw_axis(cairo, box, y, EDGE_RIGHT);
    cairo_restore(cairo);
}

void axes_draw_grid(cairo_t *cairo, Box box, const Axis *x, const Axis *y)
{
    cairo_save(cairo);
    cairo_set_line_width(cairo, LINE_WIDTH);
    canvas_colour(cairo, COLOUR(0xe6eaee));
    for (int upright = 0; upright < 2; upright++) {
        Marks marks;
        mark_axis(&marks, cairo, upright ? y : x, upright ? box.height : box.width, upright);
        for (int k = 0; k < marks.count; k++) {
            const double across = box.x + marks.at[k].part * box.width;
            const double down = box.y + (1 - marks.at[k].part) * box.height;
            if (*marks.at[k].label && upright)
                canvas_line(cairo, box.x, down, box.x + box.width, down);
            else if (*marks.at[k].label)
                canvas_line(cairo, across, box.y, across, box.y + box.height);
        }
    }
    cairo_restore(cairo);
}

void axes_draw(cairo_t *cairo, Box box, const Axis *x, const Axis *y, bool grid)
{
    if (grid)
        axes_draw_grid(cairo, box, x, y);
    cairo_save(cairo);
    canvas_colour(cairo, COLOUR_INK);
    draw_axis(cairo, box, x, EDGE_BOTTOM);
    draw_axis(cairo, box, y, EDGE_LEFT);
    cairo_set_line_width(cairo, LINE_WIDTH);
    cairo_rectangle(cairo, box.x, box.y, box.width, box.height);
    cairo_stroke(cairo);
    cairo_restore(cairo);
}
