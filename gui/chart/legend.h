/* The legend of a graph, and the search for the place where it hides least. */
#ifndef LOBATTO_GUI_CHART_LEGEND_H
#define LOBATTO_GUI_CHART_LEGEND_H

#include "gui/chart/series.h"

typedef enum {
    LEGEND_AUTO, /* the best place in the frame, or beside it if every place there hides much */
    LEGEND_OFF,
    LEGEND_BEST,
    LEGEND_UPPER_RIGHT,
    LEGEND_UPPER_LEFT,
    LEGEND_LOWER_LEFT,
    LEGEND_LOWER_RIGHT,
    LEGEND_CENTRE_RIGHT,
    LEGEND_CENTRE_LEFT,
    LEGEND_LOWER_CENTRE,
    LEGEND_UPPER_CENTRE,
    LEGEND_CENTRE,
    LEGEND_OUTSIDE,
    LEGEND_BELOW,
    LEGEND_AT
} LegendPlace;
#define LEGEND_PLACE_WORDS                                                                         \
    "auto|off|best|upper right|upper left|lower left|lower right|centre right|centre left|"        \
    "lower centre|upper centre|centre|outside|below"

/* Zeroed, it is automatic. */
typedef struct {
    LegendPlace place;
    double at[2]; /* its upper left corner, as parts of the frame from the lower left */
    int columns;  /* 0 for as many as suit */
} LegendChoice;

typedef struct {
    LegendPlace place; /* LEGEND_OFF if there is nothing to draw */
    Box box;
    int rows;
    double column_width, row_height;
} Legend;

/* `below` and `beside` are the room that axes take under the frame and at its right. */
Legend legend_lay_out(const LegendChoice *choice, const Series *series, int count, cairo_t *cairo,
                      Box frame, const Axis axes[GRAPH_AXES], double below, double beside);

/* The styles must be settled. */
void legend_draw(const Legend *legend, const Series *series, int count, cairo_t *cairo);

#endif
