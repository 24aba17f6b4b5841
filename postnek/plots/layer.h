/* What is plotted, where and in which format: the manual's three independent choices. */
#ifndef LOBATTO_POSTNEK_PLOTS_LAYER_H
#define LOBATTO_POSTNEK_PLOTS_LAYER_H

#include "base/phrase.h"
#include "postnek/data/snapshot.h"
#include "postnek/plots/colour_scale.h"
#include "postnek/plots/course.h"
#include "postnek/plots/figure_choice.h"

enum { SETTING_SIZE = 512, MAX_PLANES = 32 };

typedef enum {
    FORMAT_AUTO,
    FORMAT_FILL,
    FORMAT_CONTOURS,
    FORMAT_FISHNET,
    FORMAT_ARROWS,
    FORMAT_STREAMLINES,
    FORMAT_PROFILES,
    FORMAT_VALUE,
    FORMAT_MESH,
    FORMAT_OBJECT,
    FORMAT_PROFILE, /* this and those after it are charts */
    FORMAT_HISTORY,
    FORMAT_SPECTRUM
} PlotFormat;
#define FORMAT_WORDS                                                                               \
    "auto|fill|contours|fishnet|arrows|streamlines|profiles|value|mesh|object|profile|history|"    \
    "spectrum"

typedef enum {
    COMPONENT_AUTO,
    COMPONENT_X,
    COMPONENT_Y,
    COMPONENT_Z,
    COMPONENT_SPEED,
    COMPONENT_NORMAL
} Component;
#define COMPONENT_WORDS "auto|x|y|z|speed|normal"
#define DERIVATIVE_WORDS "off|x|y|z" /* from -1 */

typedef enum { SITE_PLANES, SITE_WALLS, SITE_BOUNDARIES, SITE_ISOSURFACE } SiteKind;

/* The points x where plane_normal . x = position. */
typedef struct {
    int axis; /* that is its normal, or -1 */
    double position;
    Vector normal; /* of unit length, if the axis is -1 */
} Plane;

/* The surface that a plot lies on. In 2-D, SITE_PLANES is the whole mesh. */
typedef struct {
    SiteKind kind;
    int plane_count; /* 0: the z-plane through the middle */
    Plane planes[MAX_PLANES];
    char text[SETTING_SIZE]; /* a boundary's name, or empty; the isosurface's quantity */
    double level;
} Site;

/* With INK_AUTO, lines and arrows over a fill are black or white, and all else shows its values. */
typedef enum { INK_AUTO, INK_BY_VALUE, INK_PLAIN } Ink;

/* What belongs to one layer alone, and does not pass to the next. Zeroed, it is the usual. */
typedef struct {
    Ink ink;
    Colour colour; /* of INK_PLAIN */
    bool is_transparent;
    double opacity;   /* if it is */
    double thickness; /* a factor on the width of its lines, or 0 for 1 */
    bool unclipped;
} LayerStyle;

typedef struct {
    char quantity[SETTING_SIZE]; /* empty for the velocity, or else the first field there is */
    char label[SETTING_SIZE];    /* empty for the quantity's own */
    Component component;
    int derivative; /* an axis, or -1 */
    PlotFormat format;
    Site site;
    ColourChoice colours;
    Course course;
    CurveChoice curve;
    LayerStyle style;
    bool hidden;
} Layer;

const char *layer_quantity(const Layer *layer, const Snapshot *snapshot);

/* Whether the quantity has components that can be drawn as arrows. */
bool layer_is_vector(const Layer *layer, const Snapshot *snapshot);

/* The formula of one of those. */
Phrase layer_component(const Layer *layer, const Snapshot *snapshot, int axis);

/* The formula of the scalar to plot. `normal` is a line's, or NULL for the site's. */
Phrase layer_scalar(const Layer *layer, const Snapshot *snapshot, const Vector *normal);
Phrase layer_label(const Layer *layer, const Snapshot *snapshot);

/* Whether they differ only in their styles, and in being hidden. */
bool layer_is_like(const Layer *a, const Layer *b);

double layer_opacity(const Layer *layer);
double layer_thickness(const Layer *layer);

/* `normal` need not be of unit length. */
Plane plane_through(Vector point, Vector normal);
Vector plane_normal(Plane plane);

/* How far a point lies from the plane, on the side of its normal. */
double plane_height(Plane plane, Vector x);

/* The formula of direction . x; and the same for people, as "0.6 x + 0.8 y". */
Phrase direction_formula(Vector direction);
Phrase direction_label(Vector direction);

bool site_equal(const Site *a, const Site *b);

/* Plane k of the site, of which there are site_plane_count. */
int site_plane_count(const Site *site);
Plane site_plane(const Site *site, const Snapshot *snapshot, int k);

/* The axis of its planes, or -1 if they have none in common or it is not of planes. */
int site_axis(const Site *site);

/* Whether any of its planes is a slice at an angle. */
bool site_is_slanted(const Site *site);

#endif
