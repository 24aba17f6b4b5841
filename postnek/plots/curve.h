/* A chart's curve, thinned to what pixels can show.
 *
 * Cairo's time for a stroke grows faster than the number of its crossings. Of the points within one
 * upright strip only the first, the highest, the lowest and the last are kept, which colours the
 * same pixels (Jugel, Jerzak, Hackenbroich and Markl, Proc. VLDB Endowment 7, 797, 2014). */
#ifndef LOBATTO_POSTNEK_PLOTS_CURVE_H
#define LOBATTO_POSTNEK_PLOTS_CURVE_H

#include "postnek/plots/strokes.h"

typedef struct {
    Strokes *strokes; /* borrowed */
    int pen;
    double strip_width;
    double drawn[3]; /* where the line has got to; NaN after a gap */
    bool in_strip;   /* then these hold: */
    double strip;    /* its number */
    double minimum[3], maximum[3], last[3];
    bool minimum_is_later;
} ChartCurve;

/* A part of a pixel; or 0 in a vector file, which can be enlarged and so keeps every point. */
double curve_strip_width(cairo_t *cairo);

ChartCurve curve_begin(Strokes *strokes, int pen, double strip_width);

/* A point that is not finite leaves a gap. */
void curve_add(ChartCurve *curve, double x, double y);
void curve_end(ChartCurve *curve);

#endif
