#include "gui/chart/curve_style.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"

static const double USUAL_WIDTH = 1.275, THIN_WIDTH = 0.8, USUAL_MARKER = 4.5; /* in points */

CurveStyle curve_style_merge(CurveStyle style, const CurveStyle *over)
{
    return (CurveStyle){style.has_colour || over->has_colour,
                        over->has_colour ? over->colour : style.colour,
                        over->dash ? over->dash : style.dash,
                        over->marker ? over->marker : style.marker,
                        over->fill ? over->fill : style.fill,
                        over->width > 0 ? over->width : style.width,
                        over->marker_size > 0 ? over->marker_size : style.marker_size,
                        over->every ? over->every : style.every,
                        over->side ? over->side : style.side};
}

/* Okabe and Ito's colours, which the colour-blind can tell apart, and one more. There are eight of
 * these and seven dashes and markers, so 56 curves differ. */
static Colour usual_colour(int turn)
{
    static const int colours[] = {0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7,
                                  0xe69f00, 0x56b4e9, 0x000000, 0x7f3c8d};
    return COLOUR(colours[turn % COUNT_OF(colours)]);
}

CurveStyle curve_style_settle(CurveStyle style, SeriesKind kind, StyleTurn *turn)
{
    const int dashes = DASH_COUNT - DASH_SOLID, markers = MARKER_COUNT - MARKER_CIRCLE;
    CurveStyle usual = {.has_colour = true,
                        .dash = DASH_NONE,
                        .marker = MARKER_NONE,
                        .fill = kind == CURVE_MEASURED ? MARKER_OPEN : MARKER_FILLED,
                        .width = kind == CURVE_REFERENCE ? THIN_WIDTH : USUAL_WIDTH,
                        .marker_size = USUAL_MARKER};
    if (kind == CURVE_REFERENCE) {
        usual.dash = (Dash)(DASH_DASHED + turn->references++ % (dashes - 1));
    } else {
        usual.colour = usual_colour(turn->colours++);
        if (kind != CURVE_MEASURED || style.marker == MARKER_NONE)
            usual.dash = (Dash)(DASH_SOLID + turn->dashes++ % dashes);
    }
    if (kind == CURVE_OF_RUNS || kind == CURVE_MEASURED || style.dash == DASH_NONE)
        usual.marker = (Marker)(MARKER_CIRCLE + turn->markers++ % markers);
    return curve_style_merge(usual, &style);
}

void curve_style_stroke(cairo_t *cairo, const CurveStyle *style)
{
    static const struct {
        int count;
        double lengths[6]; /* in widths of the line */
    } patterns[DASH_COUNT] = {[DASH_DASHED] = {2, {3.7, 1.8}},
                              [DASH_DOTTED] = {2, {1, 1.5}},
                              [DASH_DASH_DOT] = {4, {6, 1.6, 1, 1.6}},
                              [DASH_LONG] = {2, {8, 2.2}},
                              [DASH_DASH_DOT_DOT] = {6, {5, 1.3, 1, 1.3, 1, 1.3}},
                              [DASH_SHORT] = {2, {2.2, 3}}};
    const double width = style->width / POINTS_PER_UNIT;
    double lengths[6];
    for (int k = 0; k < COUNT_OF(lengths); k++)
        lengths[k] = patterns[style->dash].lengths[k] * fmax(width, 1.4);
    cairo_save(cairo);
    canvas_colour(cairo, style->colour);
    cairo_set_line_width(cairo, width);
    cairo_set_line_join(cairo, CAIRO_LINE_JOIN_BEVEL);
    cairo_set_dash(cairo, lengths, patterns[style->dash].count, 0);
    if (style->dash == DASH_NONE)
        cairo_new_path(cairo);
    cairo_stroke(cairo);
    cairo_restore(cairo);
}

void curve_style_mark(cairo_t *cairo, const CurveStyle *style, double x, double y)
{
    /* Regular polygons of about the circle's weight; the first corner's angle is from the top. */
    static const struct {
        int corners;
        double angle, radius;
    } shapes[MARKER_COUNT] = {
        [MARKER_SQUARE] = {4, M_PI / 4, 1.25}, [MARKER_TRIANGLE] = {3, 0, 1.3},
        [MARKER_DIAMOND] = {4, 0, 1.25},       [MARKER_DOWN] = {3, M_PI, 1.3},
        [MARKER_CROSS] = {4, M_PI / 4, 1.3},   [MARKER_PLUS] = {4, 0, 1.3}};
    if (style->marker == MARKER_NONE)
        return;
    const double radius = style->marker_size / POINTS_PER_UNIT / 2;
    const bool strokes = style->marker >= MARKER_CROSS;
    const int corners = shapes[style->marker].corners;
    cairo_new_path(cairo);
    if (corners == 0)
        cairo_arc(cairo, x, y, radius, 0, 2 * M_PI);
    for (int k = 0; k < corners; k++) {
        const double angle = shapes[style->marker].angle + 2 * M_PI * k / corners;
        const double reach = radius * shapes[style->marker].radius;
        if (strokes)
            cairo_move_to(cairo, x, y);
        cairo_line_to(cairo, x + reach * sin(angle), y - reach * cos(angle));
    }
    canvas_colour(cairo, style->colour);
    if (!strokes)
        cairo_close_path(cairo);
    if (!strokes && style->fill == MARKER_FILLED)
        cairo_fill_preserve(cairo);
    cairo_set_line_width(cairo, fmin(strokes ? 1.4 : 1.1, radius / 2));
    cairo_stroke(cairo);
}

bool curve_colour_read(const char *text, Colour *colour, Error *error)
{
    static const struct {
        const char *name, *other;
        int value;
    } colours[] = {{"black", "k", 0x000000}, {"white", "w", 0xffffff},   {"grey", "gray", 0x808080},
                   {"red", "r", 0xd62728},   {"green", "g", 0x2ca02c},   {"blue", "b", 0x1f5fc4},
                   {"cyan", "c", 0x17becf},  {"magenta", "m", 0xbf00bf}, {"yellow", "y", 0xe0c000},
                   {"orange", "", 0xff7f0e}, {"purple", "", 0x7f3c8d},   {"brown", "", 0x8c564b},
                   {"pink", "", 0xe377c2},   {"olive", "", 0x808000},    {"navy", "", 0x000080}};
    const char *name = text + (text_starts_with(text, "tab:") ? 4 : 0);
    const char *digits = text + (*text == '#');
    for (int k = 0; k < COUNT_OF(colours); k++)
        if (*name && (text_equal(name, colours[k].name) || text_equal(name, colours[k].other))) {
            *colour = COLOUR(colours[k].value);
            return true;
        }
    if (text_upper(*text) == 'C' && text_is_digit(text[1]) && !text[2]) {
        *colour = usual_colour(text[1] - '0');
        return true;
    }
    if (strlen(digits) == 6 && strspn(digits, "0123456789abcdefABCDEF") == 6) {
        const long value = strtol(digits, NULL, 16);
        *colour = COLOUR(value);
        return true;
    }
    error_input(error, NULL, 0, "'%s' is not a colour; give one as #RRGGBB, or as", text);
    for (int k = 0; k < COUNT_OF(colours); k++)
        error_append(error, "%s %s",
                     k == 0                      ? ""
                     : k + 1 < COUNT_OF(colours) ? ","
                                                 : " or",
                     colours[k].name);
    return false;
}

Phrase curve_colour_text(Colour colour)
{
    return phrase_format("#%02x%02x%02x", (unsigned)lround(255 * colour.red),
                         (unsigned)lround(255 * colour.green), (unsigned)lround(255 * colour.blue));
}
