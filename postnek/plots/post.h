/* The model that post's commands change and its pictures show. */
#ifndef LOBATTO_POSTNEK_PLOTS_POST_H
#define LOBATTO_POSTNEK_PLOTS_POST_H

#include "gui/axes.h"
#include "gui/interpreter.h"
#include "postnek/plots/layer.h"
#include "postnek/plots/raster.h"
#include "postnek/quantities/quantity.h"
#include "postnek/quantities/records.h"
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

typedef enum {
    SHOW_AXES,
    SHOW_ELEMENTS,
    SHOW_BACKDROP,
    SHOW_CUTAWAY,
    SHOW_COLOUR_BAR,
    SHOW_PARTICLES,
    SHOW_COUNT
} ShowSetting;

enum { MOST_PIXELS_ACROSS = 32767 }; /* Cairo's limit */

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

/* All that decides the picture, and that a saved script restores. */
typedef struct {
    Layer layer;
    bool cleared; /* the mesh shows in the layer's place */
    int held_count;
    Layer *held; /* [held_count], drawn under it */

    double numbers[NUMBER_COUNT];
    bool shows[SHOW_COUNT];
    ArrowDensity arrow_density;
    Camera camera;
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

/* Where the latest picture put things, for the pointer. */
typedef struct {
    enum { SHOWN_NOTHING, SHOWN_SCENE, SHOWN_CHART } kind;
    View view; /* a chart has only its box */
    bool flat; /* the view looks along an axis */
    double azimuth, elevation, low[3], high[3];
    Raster *raster;
    Axis axes[2]; /* of a chart, without titles */
} Shown;

typedef struct {
    double least, most;
    double integral, size; /* the size is a length, an area or a volume */
} Summary;

/* What has been worked out for the snapshot, under the text of the question. */
typedef struct {
    char *key;
    Quantity *quantity; /* or else a summary */
    Summary summary;
} Memo;

typedef struct {
    cairo_surface_t *drawing;
    double width, height;
} ScreenDump;

typedef struct SweepSummary SweepSummary;

typedef struct {
    Interpreter *interpreter;
    bool has_window;
    double width, height; /* of saved pictures; 0 to suit the plot */
    double density;

    Dataset *dataset;    /* NULL until one is open */
    SweepSummary *sweep; /* open in its place, or NULL */
    Records records;
    Plot plot;
    Shown shown;
    int memo_count, page_count;
    Memo *memos;       /* [memo_count] */
    ScreenDump *pages; /* [page_count], of NAME.plt */
    Paths paths;       /* the streamlines, if paths_known */
    bool paths_known;
    View paths_view;
    Sheet paths_sheet;
} Post;

Post *post_create(void);
void post_destroy(Post *post);

/* Opens a run or a sweep's .csv, and starts the plot afresh. On failure nothing changes. */
bool post_open(Post *post, const char *name, const char *mesh_name, Error *error);

/* Makes sure that there is a snapshot, which what follows needs. Call it only at the start of a
 * piece of work, since it may drop the quantities of earlier ones. */
bool post_ready(Post *post, Error *error);

bool post_load(Post *post, int dump, Error *error);

/* As dataset_rescan. */
bool post_rescan(Post *post, bool advance);

/* Drops all that has been worked out. */
void post_forget(Post *post);

/* The script's variables, then the session's constants and parameters, with any constants that it
 * has gained since the run. Free `constants`. */
FormulaScope post_constants(const Post *post);

/* Owned by the post. NULL on failure. */
Quantity *post_quantity(Post *post, const char *text, Error *error);

/* A kept summary, or NULL; and keeping one. */
const Summary *post_recall(const Post *post, const char *question);
void post_remember(Post *post, const char *question, Summary summary);

/* Refuses a point outside the mesh. */
bool post_locate(Post *post, Vector x, Location *location, Error *error);

/* The point set, or else the mesh's middle. */
Vector post_point(const Post *post);

/* The plane that streamlines keep to, if one is set. */
Sheet post_sheet(const Post *post);

/* Remarks go to the window, or else to standard error, so as not to mix with results. */
void post_remark(const Post *post, const char *text);

#endif
