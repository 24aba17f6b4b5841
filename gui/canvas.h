/* One drawing path for the window and for PNG, PDF, SVG and PostScript files; text and colours.
 *
 * A painter draws on a page `width` by `height`, with y downwards. The unit is a pixel of the
 * window, and 1/96 inch in a vector file. */
#ifndef LOBATTO_GUI_CANVAS_H
#define LOBATTO_GUI_CANVAS_H

#include <cairo.h>

#include "base/error.h"
#include "gui/lettering/lettering.h"

typedef struct {
    double red, green, blue;
} Colour;

#define COLOUR(hex)                                                                                \
    ((Colour){((hex) >> 16 & 255) / 255.0, ((hex) >> 8 & 255) / 255.0, ((hex)&255) / 255.0})
#define COLOUR_INK COLOUR(0x1f2328)
#define COLOUR_MUTED COLOUR(0x6e7781)
#define COLOUR_FAINT COLOUR(0xd8dee4)
#define COLOUR_PAPER COLOUR(0xffffff)
#define COLOUR_ACCENT COLOUR(0x0969da)
#define COLOUR_ALARM COLOUR(0xcf222e)

#define POINTS_PER_UNIT (72.0 / 96)
#define CENTIMETRE (96 / 2.54)
#define USUAL_FONT_SIZE 13.0

typedef struct {
    double x, y, width, height;
} Box;

/* The room that is taken round a box. */
typedef struct {
    double left, right, top, bottom;
} Insets;

/* The page is already white, with ink, round joins and the font set. */
typedef bool (*Painter)(void *context, cairo_t *cairo, double width, double height, Error *error);

/* Prepares the page on `surface` and calls the painter. */
bool canvas_paint(cairo_surface_t *surface, double width, double height, Painter painter,
                  void *context, Error *error);

/* Replaces `path` atomically. Its extension gives the format: .png, .pdf, .svg, .eps, or .ps or
 * .plt for PostScript. A PNG has `density` pixels to the unit. */
bool canvas_save(const char *path, double width, double height, double density, Painter painter,
                 void *context, Error *error);

typedef struct {
    double width, height, density;
    bool states_density; /* a PNG then tells other programs how large to print it */
} PageSize;

bool canvas_save_page(const char *path, const PageSize *page, Painter painter, void *context,
                      Error *error);

/* True if `path` has one of those extensions. */
bool canvas_check_name(const char *path, Error *error);

void canvas_colour(cairo_t *cairo, Colour colour);

/* The colour of a box behind text. It lets the picture through only where that is made of pixels:
 * for PostScript, Cairo would turn a clear box and its text into an image. */
void canvas_backing(cairo_t *cairo, double opacity);

void canvas_line(cairo_t *cairo, double x0, double y0, double x1, double y1);

/* Strokes the shaft and fills a head of length `head` at (x1, y1). */
void canvas_arrow(cairo_t *cairo, double x0, double y0, double x1, double y1, double head);

/* Draws a line of UTF-8 text at the current font size. The point (x, y) lies the fraction `across`
 * along it (0 left, 1 right) and `up` its capitals' height (0 baseline, 1 top). */
void canvas_text(cairo_t *cairo, double x, double y, double across, double up, const char *text);

/* The same, reading upwards. */
void canvas_text_upright(cairo_t *cairo, double x, double y, double across, double up,
                         const char *text);
double canvas_text_width(cairo_t *cairo, const char *text);

/* The same three for a label, which may hold formulas between dollar signs; see lettering/tex.h. */
void canvas_label(cairo_t *cairo, double x, double y, double across, double up, const char *label);
void canvas_label_upright(cairo_t *cairo, double x, double y, double across, double up,
                          const char *label);
double canvas_label_width(cairo_t *cairo, const char *label);

/* It is no lower than a line of ordinary text. */
Extent canvas_label_extent(cairo_t *cairo, const char *label);

/* Makes the font smaller, by a third at the most, if the label is longer than this. */
void canvas_label_fit(cairo_t *cairo, const char *label, double length);

/* The label that shows `text` as it is. The caller frees it. */
char *canvas_label_escape(const char *text);

#endif
