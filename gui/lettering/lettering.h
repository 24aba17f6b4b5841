/* A line of text or formulas, set by Pango in the family, weight and size of Cairo's font. */
#ifndef LOBATTO_GUI_LETTERING_LETTERING_H
#define LOBATTO_GUI_LETTERING_LETTERING_H

#include <cairo.h>
#include <stdbool.h>

typedef struct Lettering Lettering;

typedef struct {
    double width;
    double above, below; /* how far the ink reaches from the baseline */
} Extent;

/* With `formulas`, the text is a label as tex.h has it; a bad formula then shows as it was typed.
 * Bytes that are not UTF-8 show as a question mark. */
Lettering *lettering_create(cairo_t *cairo, const char *text, bool formulas);
void lettering_destroy(Lettering *lettering);

Extent lettering_extent(const Lettering *lettering);

/* (x, y) is the baseline's left end. */
void lettering_draw(const Lettering *lettering, cairo_t *cairo, double x, double y);

/* The size of Cairo's font. */
double lettering_size(cairo_t *cairo);

/* Whether a family of fonts is installed, or is one of sans, serif and monospace. */
bool lettering_has_family(const char *family);

#endif
