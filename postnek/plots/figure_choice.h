/* What the user has chosen for x-y plots and for the whole figure. All of it is plain data that
 * starts zeroed and is copied by assignment. What it points to is never changed, and lasts as long
 * as the Post does. */
#ifndef LOBATTO_POSTNEK_PLOTS_FIGURE_CHOICE_H
#define LOBATTO_POSTNEK_PLOTS_FIGURE_CHOICE_H

#include "gui/chart/legend.h"

enum { LABEL_SIZE = 512, MAX_PANELS = 26 };

typedef struct HeldCurve HeldCurve;

/* A layer's part in an x-y plot. */
typedef struct {
    const HeldCurve *held; /* not NULL if the layer is a held curve, which no scene shows */
    bool has_name;
    char name[LABEL_SIZE]; /* in the legend; empty to stay out of it */
    CurveStyle style;
} CurveChoice;

typedef enum { SCALE_AUTO, SCALE_LINEAR, SCALE_LOG_X, SCALE_LOG_Y, SCALE_LOG_BOTH } ChartScale;
#define CHART_SCALE_WORDS "auto|linear|logx|logy|loglog"

typedef struct {
    bool has_title;
    char title[LABEL_SIZE]; /* of a flat scene's axis too */
    bool reversed;
    bool has_end[2];
    double ends[2]; /* the lower and the upper */
} AxisChoice;
#define REVERSE_WORDS "off|x|y|both" /* a bit for each axis */

typedef struct {
    AxisChoice axes[GRAPH_AXES];
    ChartScale scale;
    bool right_logarithmic;
    bool no_grid;
    LegendChoice legend;
} ChartChoice;

typedef enum { CROP_AUTO, CROP_ON, CROP_OFF } Crop;
#define CROP_WORDS "auto|on|off"

typedef enum { LETTERS_LOWER, LETTERS_UPPER, LETTERS_OFF } PanelLetters;

typedef struct {
    double paper[2]; /* a size that was given as a length, in 1/96 inch; a 0 suits the plot */
    double dpi;      /* that a PNG states, or 0 */
    double font;     /* a size that was given in points, in 1/96 inch; or 0 */
    Crop crop;
    char typeface[64]; /* empty for the usual one */

    int rows, columns; /* 0 for one plot with no letter */
    int current;       /* the panel that shows the Post's own plot */
    PanelLetters letters;
    int more[MAX_PANELS][2];         /* the further columns and rows that a panel takes */
    const char *scripts[MAX_PANELS]; /* that draw the other panels; NULL for an empty one */
} Figure;

#endif
