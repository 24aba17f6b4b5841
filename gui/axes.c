#include "gui/axes.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double TICK_LENGTH = 4, X_SPACING = 52, Y_SPACING = 42;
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

static Ticks axis_ticks(const Axis *axis, double intervals)
{
    return ticks_round(axis->low, axis->high,
                       axis->logarithmic ? fmin(intervals, axis->high - axis->low) : intervals);
}

static char *axis_label(const Axis *axis, const Ticks *ticks, int k, char label[TICK_LABEL_SIZE])
{
    const double value = ticks_value(ticks, k);
    if (!axis->logarithmic)
        return ticks_label(ticks, k, label);
    if (value != rint(value))
        return number_label(pow(10, value), 3, label);
    label[0] = '\0';
    append_power(label, lround(value));
    return label;
}

static double widest_label(cairo_t *cairo, const Axis *axis, const Ticks *ticks)
{
    char label[TICK_LABEL_SIZE];
    double widest = 0;
    for (int k = 0; k < ticks->count; k++)
        widest = fmax(widest, canvas_text_width(cairo, axis_label(axis, ticks, k, label)));
    return widest;
}

double axes_left_margin(cairo_t *cairo, const Axis *y, double height)
{
    const Ticks ticks = axis_ticks(y, height / Y_SPACING);
    return widest_label(cairo, y, &ticks) + TICK_LENGTH + 30;
}

static void draw_ticks(cairo_t *cairo, Box box, const Axis *axis, bool upright, bool grid)
{
    Ticks ticks = axis_ticks(axis, upright ? box.height / Y_SPACING : box.width / X_SPACING);
    if (!upright)
        ticks =
            axis_ticks(axis, box.width / fmax(X_SPACING, widest_label(cairo, axis, &ticks) + 16));
    const double bottom = box.y + box.height;
    for (int k = 0; k < ticks.count; k++) {
        const double part = (ticks_value(&ticks, k) - axis->low) / (axis->high - axis->low);
        const double x = upright ? box.x : box.x + part * box.width;
        const double y = upright ? bottom - part * box.height : bottom;
        const double dx = upright ? -TICK_LENGTH : 0, dy = upright ? 0 : TICK_LENGTH;
        char label[TICK_LABEL_SIZE];
        if (grid) {
            canvas_colour(cairo, COLOUR(0xe6eaee));
            canvas_line(cairo, x, y, upright ? box.x + box.width : x, upright ? y : box.y);
        }
        canvas_colour(cairo, COLOUR_INK);
        canvas_line(cairo, x, y, x + dx, y + dy);
        canvas_text(cairo, x + 2 * dx, y + 2.2 * dy, upright ? 1 : 0.5, upright ? 0.5 : 1,
                    axis_label(axis, &ticks, k, label));
    }
}

void axes_draw(cairo_t *cairo, Box box, const Axis *x, const Axis *y, bool grid)
{
    cairo_save(cairo);
    cairo_set_line_width(cairo, 0.9);
    draw_ticks(cairo, box, x, false, grid);
    draw_ticks(cairo, box, y, true, grid);
    canvas_colour(cairo, COLOUR_INK);
    cairo_rectangle(cairo, box.x, box.y, box.width, box.height);
    cairo_stroke(cairo);
    if (x->title)
        canvas_text(cairo, box.x + box.width / 2, box.y + box.height + 29, 0.5, 1, x->title);
    if (y->title)
        canvas_text_upright(cairo, box.x - axes_left_margin(cairo, y, box.height) + 2,
                            box.y + box.height / 2, 0.5, 1, y->title);
    cairo_restore(cairo);
}
