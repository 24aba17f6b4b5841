/* The maps run through evenly spaced colours of viridis and inferno (van der Walt and Smith), whose
 * lightness rises uniformly, and of Brewer's red-blue scheme, which is white at zero. */
#include "postnek/plots/colour_scale.h"

#include <math.h>
#include <string.h>

#include "gui/axes.h"

typedef struct {
    int count;
    uint32_t stops[11];
} Stops;

static const Stops maps[] = {
    [MAP_VIRIDIS] = {10,
                     {0x440154, 0x482878, 0x3e4989, 0x31688e, 0x26828e, 0x1f9e89, 0x35b779,
                      0x6ece58, 0xb5de2b, 0xfde725}},
    [MAP_INFERNO] = {10,
                     {0x000004, 0x1b0c41, 0x4a0c6b, 0x781c6d, 0xa52c60, 0xcf4446, 0xed6925,
                      0xfb9b06, 0xf7d13d, 0xfcffa4}},
    [MAP_DIVERGING] = {11,
                       {0x053061, 0x2166ac, 0x4393c3, 0x92c5de, 0xd1e5f0, 0xf7f7f7, 0xfddbc7,
                        0xf4a582, 0xd6604d, 0xb2182b, 0x67001f}},
    [MAP_GREY] = {5, {0x111111, 0x444444, 0x7d7d7d, 0xbababa, 0xfafafa}},
};

static const uint32_t NO_VALUE = 0xb0b0b0;
static const double LABEL_SPACING = 38, POINT_LENGTH = 11;

static uint32_t map_colour(ColourMap map, double part)
{
    const Stops *stops = &maps[map];
    const double at = fmin(fmax(part, 0), 1) * (stops->count - 1);
    const int k = (int)fmin(at, stops->count - 2);
    uint32_t colour = 0;
    for (int shift = 0; shift < 24; shift += 8) {
        const double a = stops->stops[k] >> shift & 255, b = stops->stops[k + 1] >> shift & 255;
        colour |= (uint32_t)lround(a + (at - k) * (b - a)) << shift;
    }
    return colour;
}

/* A field that is constant but for round-off gets a range round its value. */
static void set_range(ColourScale *scale, const ColourChoice *choice, double minimum,
                      double maximum)
{
    if (!(minimum <= maximum))
        minimum = maximum = 0;
    double low = choice->has_range ? choice->low : minimum;
    double high = choice->has_range ? choice->high : maximum;
    if (choice->has_levels && !choice->has_range) {
        low = fmin(low, choice->levels[0]);
        high = fmax(high, choice->levels[choice->level_count - 1]);
    }
    const double size = fmax(fabs(low), fabs(high));
    if (high - low <= 1e-12 * size || size < 1e-290) {
        low -= size > 1e-290 ? size / 10 : 1;
        high += size > 1e-290 ? size / 10 : 1;
    }
    /* An end that all but reaches a round number takes it, so that it gets a tick. */
    const double step = ticks_round(low, high, 20).step, near = 2e-3 * (high - low);
    if (!choice->has_range && step > 0) {
        low = fabs(low - step * rint(low / step)) < near ? step * rint(low / step) : low;
        high = fabs(high - step * rint(high / step)) < near ? step * rint(high / step) : high;
    }
    scale->low = low;
    scale->high = high;
    scale->below = minimum < low - 2 * near;
    scale->above = maximum > high + 2 * near;
}

/* A count that the user gave is kept to; otherwise the levels are round. */
static void set_levels(ColourScale *scale, const ColourChoice *choice, int contour_count)
{
    const double width = scale->high - scale->low;
    const int count = choice->level_count > 0 ? choice->level_count - 1 : contour_count;
    scale->banded = choice->level_count > 0;
    scale->listed = choice->has_levels;
    if (choice->has_levels) {
        scale->level_count = choice->level_count;
        memcpy(scale->levels, choice->levels, sizeof scale->levels);
        return;
    }
    for (int k = 0; k < count; k++)
        scale->levels[scale->level_count++] = scale->low + width * (k + 1) / (count + 1);
    const Ticks ticks = ticks_round(scale->low + 1e-3 * width, scale->high - 1e-3 * width, 28);
    for (int k = 0; count == 0 && k < ticks.count; k++)
        scale->levels[scale->level_count++] = ticks_value(&ticks, k);
}

/* Zero is in the middle of a diverging map, with one slope on both sides. */
static double map_part(const ColourScale *scale, double value)
{
    if (scale->diverging && scale->low < 0 && scale->high > 0)
        return 0.5 + 0.5 * value / fmax(-scale->low, scale->high);
    return (value - scale->low) / (scale->high - scale->low);
}

static double band_edge(const ColourScale *scale, int edge)
{
    return edge == 0                   ? scale->low
           : edge > scale->level_count ? scale->high
                                       : scale->levels[edge - 1];
}

void colour_scale_set(ColourScale *scale, const ColourChoice *choice, double minimum,
                      double maximum, int contour_count)
{
    *scale = (ColourScale){0};
    set_range(scale, choice, minimum, maximum);
    set_levels(scale, choice, contour_count);
    const bool is_signed = fmin(-scale->low, scale->high) > 0.1 * (scale->high - scale->low);
    const ColourMap map =
        choice->map != MAP_AUTO ? choice->map : (is_signed ? MAP_DIVERGING : MAP_VIRIDIS);
    scale->diverging = map == MAP_DIVERGING;
    for (int k = 0; k < SHADES; k++)
        scale->shades[k] = map_colour(
            map, map_part(scale, scale->low + (scale->high - scale->low) * (k + 0.5) / SHADES));
    /* Listed levels are there to tell ranges apart, so their colours are spread evenly. */
    for (int k = 0; k <= scale->level_count; k++)
        scale->bands[k] = map_colour(
            map, scale->listed && !scale->diverging
                     ? (k + 0.5) / (scale->level_count + 1)
                     : map_part(scale, (band_edge(scale, k) + band_edge(scale, k + 1)) / 2));
}

int colour_scale_band(const ColourScale *scale, double value)
{
    int low = 0, high = scale->level_count;
    while (low < high) {
        const int middle = (low + high) / 2;
        if (scale->levels[middle] <= value)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

uint32_t colour_scale_colour(const ColourScale *scale, double value)
{
    if (isnan(value))
        return NO_VALUE;
    if (scale->banded)
        return scale->bands[colour_scale_band(scale, value)];
    const double at = (value - scale->low) / (scale->high - scale->low) * SHADES;
    return scale->shades[at >= SHADES ? SHADES - 1 : at > 0 ? (int)at : 0];
}

double colour_luma(Colour colour)
{
    return 0.3 * colour.red + 0.59 * colour.green + 0.11 * colour.blue;
}

Colour colour_scale_ink(const ColourScale *scale, double value)
{
    const uint32_t shade = colour_scale_colour(scale, value);
    const Colour colour = COLOUR(shade);
    const double brightest = 0.7, luma = colour_luma(colour);
    const double factor = luma > brightest ? brightest / luma : 1;
    return (Colour){factor * colour.red, factor * colour.green, factor * colour.blue};
}

/* The bar -------------------------------------------------------------------------------------- */

/* From 0 to 1. Listed levels, which may crowd, are spaced evenly. */
static double edge_height(const ColourScale *scale, int edge)
{
    return scale->listed ? edge / (scale->level_count + 1.0)
                         : (band_edge(scale, edge) - scale->low) / (scale->high - scale->low);
}

/* Writes label k and returns its height from 0 to 1, or -1 past the last. */
static double bar_label(const ColourScale *scale, double height, int k, char label[TICK_LABEL_SIZE])
{
    if (scale->listed) {
        const int level = k * (int)ceil(scale->level_count * 16 / fmax(height, 16));
        if (level >= scale->level_count)
            return -1;
        number_label(scale->levels[level], 5, label);
        return edge_height(scale, level + 1);
    }
    const Ticks ticks = ticks_round(scale->low, scale->high, fmax(5, height / LABEL_SPACING));
    if (k >= ticks.count)
        return -1;
    ticks_label(&ticks, k, label);
    return fmax(0, (ticks_value(&ticks, k) - scale->low) / (scale->high - scale->low));
}

double colour_bar_room(cairo_t *cairo, const ColourScale *scale, double height)
{
    char label[TICK_LABEL_SIZE];
    double widest = 0;
    for (int k = 0; bar_label(scale, height, k, label) >= 0; k++)
        widest = fmax(widest, canvas_text_width(cairo, label));
    return COLOUR_BAR_WIDTH + widest + 32;
}

/* An end beyond which there are values is pointed. */
static void outline_bar(cairo_t *cairo, const ColourScale *scale, double x, double top,
                        double bottom)
{
    cairo_move_to(cairo, x, top);
    cairo_line_to(cairo, x + COLOUR_BAR_WIDTH / 2.0, top - (scale->above ? POINT_LENGTH : 0));
    cairo_line_to(cairo, x + COLOUR_BAR_WIDTH, top);
    cairo_line_to(cairo, x + COLOUR_BAR_WIDTH, bottom);
    cairo_line_to(cairo, x + COLOUR_BAR_WIDTH / 2.0, bottom + (scale->below ? POINT_LENGTH : 0));
    cairo_line_to(cairo, x, bottom);
    cairo_close_path(cairo);
}

void colour_bar_draw(cairo_t *cairo, const ColourScale *scale, Box box, const char *title,
                     bool for_lines)
{
    enum { SMOOTH_STEPS = 128 };
    const double top = box.y + (scale->above ? POINT_LENGTH : 0);
    const double bottom = box.y + box.height - (scale->below ? POINT_LENGTH : 0);
    const int steps = scale->banded ? scale->level_count + 1 : SMOOTH_STEPS;
    cairo_save(cairo);
    outline_bar(cairo, scale, box.x, top, bottom);
    cairo_clip(cairo);
    /* Each step covers all above it, so that no seam shows. */
    for (int k = 0; k < steps; k++) {
        const double from = scale->banded ? edge_height(scale, k) : (double)k / steps;
        const double value = scale->banded
                                 ? (k == 0 ? -INFINITY : band_edge(scale, k))
                                 : scale->low + (scale->high - scale->low) * (k + 0.5) / steps;
        const uint32_t shade = colour_scale_colour(scale, value);
        canvas_colour(cairo, for_lines ? colour_scale_ink(scale, value) : COLOUR(shade));
        cairo_rectangle(cairo, box.x, box.y, COLOUR_BAR_WIDTH,
                        k == 0 ? box.height : bottom - from * (bottom - top) - box.y);
        cairo_fill(cairo);
    }
    cairo_restore(cairo);
    canvas_colour(cairo, COLOUR_INK);
    cairo_set_line_width(cairo, 0.8);
    outline_bar(cairo, scale, box.x, top, bottom);
    cairo_stroke(cairo);
    char label[TICK_LABEL_SIZE];
    double part = 0;
    for (int k = 0; (part = bar_label(scale, box.height, k, label)) >= 0; k++) {
        const double y = bottom - part * (bottom - top), right = box.x + COLOUR_BAR_WIDTH;
        canvas_line(cairo, right, y, right + 4, y);
        canvas_text(cairo, right + 7, y, 0, 0.5, label);
    }
    canvas_label_upright(cairo, box.x + colour_bar_room(cairo, scale, box.height) - 5,
                         box.y + box.height / 2, 0.5, 0, title);
}
