/* Line segments, gathered in any order and drawn as whole lines, less what surfaces hide. */
#ifndef LOBATTO_POSTNEK_PLOTS_STROKES_H
#define LOBATTO_POSTNEK_PLOTS_STROKES_H

#include "postnek/plots/raster.h"

typedef struct Strokes Strokes;

typedef struct {
    Colour colour;
    double width, opacity;
    bool dashed;
} Pen;

/* Segments outside `box` are dropped. */
Strokes *strokes_create(Box box);
void strokes_destroy(Strokes *strokes);

/* Returns the pen's number. They count up, and draw in that order. */
int strokes_add_pen(Strokes *strokes, Pen pen);

/* The ends are as from view_project. */
void strokes_add(Strokes *strokes, int pen, const double from[3], const double to[3]);

/* `hiding` may be NULL. */
void strokes_draw(const Strokes *strokes, cairo_t *cairo, const Raster *hiding);

#endif
