/* What the user has chosen to see: the layers, their attributes, the view and the places. */
#ifndef LOBATTO_POSTNEK_PLOTS_PLOT_H
#define LOBATTO_POSTNEK_PLOTS_PLOT_H

#include "postnek/plots/layer.h"
#include "postnek/quantities/streamlines.h"

typedef enum {
    NUMBER_FILL_CELLS,
    NUMBER_CURVE_SEGMENTS,
    NUMBER_CONTOURS,
    NUMBER_FISHNET_LINES,
    NUMBER_PROFILE_POINTS,
    NUMBER_ARROW_SIZE,
    NUMBER_FISHNET_HEIGHT,
    NUMBER_SPACING,
    NUMBER_FONT_SIZE,
    NUMBER_COUNT
} NumberSetting;

typedef struct {
    double usual, minimum, maximum;
    bool whole;
} NumberRange;

const NumberRange *number_range(NumberSetting setting);

typedef enum {
    SHOW_AXES,
    SHOW_ELEMENTS,
    SHOW_BACKDROP,
    SHOW_CUTAWAY,
    SHOW_COLOUR_BAR,
    SHOW_PARTICLES,
    SHOW_COUNT
} ShowSetting;

typedef enum { ARROWS_EVEN, ARROWS_HIGH, ARROWS_MEDIUM, ARROWS_LOW } ArrowDensity;
#define ARROW_DENSITY_WORDS "even|high|medium|low"

typedef struct {
    bool has_angles, has_region, has_centre; /* else they suit the plot */
    double azimuth, elevation;
    double low[3], high[3]; /* the region that fills the frame at zoom 1 */
    double zoom;
    Vector centre;
} Camera;

typedef struct {
    double x, y; /* as parts of the frame, from its lower left */
    char text[SETTING_SIZE];
} Annotation;

typedef struct {
    Vector ends[2];
} Line;

enum { MAX_CLIPS = 8 };

/* Each plane takes away the side that its normal points to. */
typedef struct {
    int count;
    Plane planes[MAX_CLIPS];
    bool corner;  /* only what is beyond all of them is taken away */
    bool cut_off; /* the faces that they expose are left open */
} Clipping;

/* All that decides the picture, and that a saved script restores. */
typedef struct {
    Layer layer;
    bool cleared; /* the mesh shows in the layer's place */
    int held_count;
    Layer *held; /* [held_count], drawn under it */
    int chosen;  /* commands change held[chosen - 1]; or `layer`, if this is 0 */
    ChartChoice chart;

    double numbers[NUMBER_COUNT];
    bool shows[SHOW_COUNT];
    ArrowDensity arrow_density;
    Camera camera;
    Clipping clipping;
    bool has_title;
    char title[SETTING_SIZE];
    int annotation_count;
    Annotation *annotations; /* [annotation_count] */

    bool has_point, has_span;
    Vector point;
    double span[2];             /* the part of a history or a profile that is shown */
    char history[SETTING_SIZE]; /* a history point, or a formula of columns; or empty */
    int line_count, seed_count;
    Line *lines;     /* [line_count]; a profile takes the last */
    Seed *seeds;     /* [seed_count] */
    Seed usual_seed; /* for what a new one leaves out */
    bool has_sheet;
    Vector sheet_points[3];
} Plot;

/* Frees its arrays, and gives it the usual choices. It may be zeroed. */
void plot_reset(Plot *plot);

/* A copy with arrays of its own. */
Plot plot_copy(const Plot *plot);

/* True only if they are the same byte for byte, as a copy is. */
bool plot_is_same(const Plot *a, const Plot *b);

/* The memory that it takes. */
size_t plot_bytes(const Plot *plot);

/* As plot_reset, but held curves stay, with their axes: for opening another run. */
void plot_start_afresh(Plot *plot);

/* Layers count from 0 at the bottom; number held_count is `layer`. The user's numbers are 1 more.
 */
Layer *plot_layer(const Plot *plot, int k);

/* The layer that commands change and measure. It is never a held curve. */
Layer *plot_chosen(const Plot *plot);

/* Adds a held layer, above the other held ones. */
void plot_hold(Plot *plot, const Layer *layer);

/* Whether `layer` is still the copy of the top held one that `hold` left. It is then not drawn. */
bool plot_awaits_layer(const Plot *plot);

#endif
