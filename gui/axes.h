/* Round ticks, their labels, and a labelled frame. */
#ifndef LOBATTO_GUI_AXES_H
#define LOBATTO_GUI_AXES_H

#include "gui/canvas.h"

enum { TICK_LABEL_SIZE = 48 };

/* Tick k, from 0, is at (first + k) * step. */
typedef struct {
    int count;
    double first, step;
} Ticks;

/* The multiples of 1, 2 or 5 times a power of ten from `low` to `high`, with at most `intervals`
 * steps in that range. None if the range is empty or lost in round-off. */
Ticks ticks_round(double low, double high, double intervals);
double ticks_value(const Ticks *ticks, int k);

/* With the digits that the step needs, a true minus sign, and a power of ten if that is shorter. */
char *ticks_label(const Ticks *ticks, int k, char label[TICK_LABEL_SIZE]);

/* The same for any value, to `digits` significant digits. */
char *number_label(double value, int digits, char label[TICK_LABEL_SIZE]);

typedef struct {
    double low, high;  /* at the left and right, or the bottom and top; they may fall */
    const char *title; /* may be NULL; may hold $...$ */
    bool logarithmic;  /* then `low` and `high` are powers of ten */
} Axis;

/* How far a value lies along the axis, from 0 to 1; and the value that lies there. */
double axis_part(const Axis *axis, double value);
double axis_value(const Axis *axis, double part);

/* Draws the frame of `box`, with ticks, labels and titles outside it at the left and below. */
void axes_draw(cairo_t *cairo, Box box, const Axis *x, const Axis *y, bool grid);

/* Draws a second y-axis at the right. It takes the room that it would at the left. */
void axes_draw_right(cairo_t *cairo, Box box, const Axis *y);

/* Draws only the grid. */
void axes_draw_grid(cairo_t *cairo, Box box, const Axis *x, const Axis *y);

/* The room that axes_draw takes round a box of this size. */
Insets axes_insets(cairo_t *cairo, const Axis *x, const Axis *y, double width, double height);

/* The same at the left alone. */
double axes_left_margin(cairo_t *cairo, const Axis *y, double height);

#endif
