/* An x-y plot made ready to draw: its curves, with the axes and the title that suit them all. */
#ifndef LOBATTO_POSTNEK_FIGURE_CHART_PAGE_H
#define LOBATTO_POSTNEK_FIGURE_CHART_PAGE_H

#include "gui/chart/graph.h"
#include "postnek/figure/curves.h"

typedef struct {
    Post *post; /* borrowed */
    CurveSet set;
    Graph graph;
    Series *series;  /* [set.count] */
    double **traced; /* [set.count], the points of a formula, first x and then y; or NULL */
    Phrase titles[GRAPH_AXES];
    Phrase title, caption; /* the automatic ones */
    Phrase note;           /* on what the axes cannot show; or empty */
} ChartPage;

/* `magnification` is that of the page, so that widths in points stay so. */
ChartPage *chart_page_create(Post *post, double magnification, Error *error);
void chart_page_destroy(ChartPage *page);

/* The room round the frame, within a cell of this size. */
Insets chart_page_insets(ChartPage *page, cairo_t *cairo, double width, double height);

void chart_page_draw(const ChartPage *page, cairo_t *cairo, Box frame);

#endif
