/* How a curve looks: its colour, dashes, markers and width. */
#ifndef LOBATTO_GUI_CHART_CURVE_STYLE_H
#define LOBATTO_GUI_CHART_CURVE_STYLE_H

#include "base/phrase.h"
#include "gui/canvas.h"

typedef enum {
    DASH_AUTO,
    DASH_NONE, /* no line */
    DASH_SOLID,
    DASH_DASHED,
    DASH_DOTTED,
    DASH_DASH_DOT,
    DASH_LONG,
    DASH_DASH_DOT_DOT,
    DASH_SHORT,
    DASH_COUNT
} Dash;
#define DASH_WORDS "auto|none|solid|dashed|dotted|dashdot|longdash|dashdotdot|shortdash"

typedef enum {
    MARKER_AUTO,
    MARKER_NONE,
    MARKER_CIRCLE,
    MARKER_SQUARE,
    MARKER_TRIANGLE,
    MARKER_DIAMOND,
    MARKER_DOWN,
    MARKER_CROSS,
    MARKER_PLUS,
    MARKER_COUNT
} Marker;
#define MARKER_WORDS "auto|none|circle|square|triangle|diamond|down|cross|plus"

typedef enum { MARKER_FILL_AUTO, MARKER_FILLED, MARKER_OPEN } MarkerFill;
#define MARKER_FILL_WORDS "auto|filled|open"

typedef enum { CURVE_SIDE_AUTO, CURVE_SIDE_LEFT, CURVE_SIDE_RIGHT } CurveSide;
#define CURVE_SIDE_WORDS "auto|left|right"

/* Zeroed, it leaves every choice to the chart. */
typedef struct {
    bool has_colour;
    Colour colour;
    Dash dash;
    Marker marker;
    MarkerFill fill;
    double width, marker_size; /* in points */
    int every;                 /* a marker at every so many points */
    CurveSide side;            /* of its y-axis */
} CurveStyle;

/* What a curve stands for, which decides its usual look. */
typedef enum {
    CURVE_COMPUTED, /* a line */
    CURVE_OF_RUNS,  /* a line through filled markers */
    CURVE_MEASURED, /* open markers */
    CURVE_REFERENCE /* a thin black line */
} SeriesKind;

/* The usual looks that a chart's earlier curves have taken. Starts zeroed. */
typedef struct {
    int colours, dashes, markers, references;
} StyleTurn;

/* `style` with the choices of `over` in place of its own. */
CurveStyle curve_style_merge(CurveStyle style, const CurveStyle *over);

/* Makes the choices that are left, so that the curve differs from the earlier ones in grey too. */
CurveStyle curve_style_settle(CurveStyle style, SeriesKind kind, StyleTurn *turn);

/* These take a settled style. The first strokes Cairo's path. */
void curve_style_stroke(cairo_t *cairo, const CurveStyle *style);
void curve_style_mark(cairo_t *cairo, const CurveStyle *style, double x, double y);

/* Reads a name, a letter or C0 to C9 as Matplotlib has them, or RRGGBB with or without a '#'. */
bool curve_colour_read(const char *text, Colour *colour, Error *error);

/* As #RRGGBB. */
Phrase curve_colour_text(Colour colour);

#endif
