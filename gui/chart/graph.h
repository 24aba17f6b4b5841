/* An x-y plot of any number of curves, with its axes and legend. */
#ifndef LOBATTO_GUI_CHART_GRAPH_H
#define LOBATTO_GUI_CHART_GRAPH_H

#include "gui/axes.h"
#include "gui/chart/legend.h"
#include "gui/chart/series.h"

/* Zeroed, it is linear and fits the curves. Its values are the data's, also if logarithmic. */
typedef struct {
    const char *title; /* may be NULL; may hold $...$ */
    bool logarithmic, reversed;
    bool has_end[2];
    double ends[2]; /* the lower and the upper */
    double decades; /* the most that a logarithmic axis shows by itself, or 0 for all */
} GraphAxis;

/* It borrows all that it points to. */
typedef struct {
    int count;
    const Series *series;       /* [count] */
    GraphAxis axes[GRAPH_AXES]; /* the last is drawn only if a curve uses it */
    bool grid;
    LegendChoice legend;
} Graph;

/* The axes as they will be drawn. */
void graph_choose_axes(const Graph *graph, Axis axes[GRAPH_AXES]);

/* Gives them those ends, which spares later calls the search through long curves. */
void graph_fix_axes(Graph *graph);

/* The room that labels and the legend take round the frame, if all must fit this size. It settles
 * whether an automatic legend is inside the frame. */
Insets graph_insets(Graph *graph, cairo_t *cairo, double width, double height);

/* Draws the curves in `frame`, and the labels round it. */
void graph_draw(const Graph *graph, cairo_t *cairo, Box frame);

/* Draws it all within `room`, and returns the frame. */
Box graph_draw_within(const Graph *graph, cairo_t *cairo, Box room);

#endif
