/* One curve of a graph. */
#ifndef LOBATTO_GUI_CHART_SERIES_H
#define LOBATTO_GUI_CHART_SERIES_H

#include <math.h>
#include <stddef.h>

#include "gui/axes.h"
#include "gui/chart/curve_style.h"

/* It borrows all that it points to. A point that is not finite, or not positive on a logarithmic
 * axis, leaves a gap. */
typedef struct {
    int count;
    int stride;              /* from one point's number to the next one's; 0 means 1 */
    const double *x, *y;     /* [count][stride] */
    const double *errors[2]; /* [count][stride], half the length of a bar along x and y; or NULL */
    const char *label;       /* in the legend, unless NULL or empty; may hold $...$ */
    bool leaves_axes;        /* they fit it only if there is no other curve */
    SeriesKind kind;
    CurveStyle style;
} Series;

/* Point k's coordinate along x (0) or y (1), and its error there, which is 0 if it has none. */
static inline double series_value(const Series *series, int k, int axis)
{
    return (axis ? series->y
                 : series->x)[(size_t)k * (size_t)(series->stride ? series->stride : 1)];
}

static inline double series_error(const Series *series, int k, int axis)
{
    const double *errors = series->errors[axis];
    const double error =
        errors ? errors[(size_t)k * (size_t)(series->stride ? series->stride : 1)] : 0;
    return isfinite(error) ? fabs(error) : 0;
}

/* A graph's axes, and the one that a curve's y is read from. */
enum { AXIS_X, AXIS_Y, AXIS_RIGHT, GRAPH_AXES };
static inline int series_y_axis(const Series *series)
{
    return series->style.side == CURVE_SIDE_RIGHT ? AXIS_RIGHT : AXIS_Y;
}
#define SERIES_AXES(series, axes) ((const Axis[]){(axes)[AXIS_X], (axes)[series_y_axis(series)]})

/* Where point k lies on the page. False if it leaves a gap. */
bool series_place(const Series *series, int k, Box frame, const Axis axes[2], double page[2]);

/* Cuts the segment from `from` to `to` down to its part in `box`. False if it has none there. */
bool segment_clip(Box box, double from[2], double to[2]);

/* Its style must be settled. */
void series_draw(const Series *series, cairo_t *cairo, Box frame, const Axis axes[2]);

#endif
