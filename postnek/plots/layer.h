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

typedef struct {
    int axis;
    double position;
} Plane;

/* The surface that a plot lies on. In 2-D, SITE_PLANES is the whole mesh. */
typedef struct {
    SiteKind kind;
    int plane_count; /* 0: the z-plane through the middle */
    Plane planes[MAX_PLANES];
    char text[SETTING_SIZE]; /* a boundary's name, or empty; the isosurface's quantity */
    double level;
} Site;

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

bool site_equal(const Site *a, const Site *b);

/* Plane k of the site, of which there are site_plane_count. */
int site_plane_count(const Site *site);
Plane site_plane(const Site *site, const Snapshot *snapshot, int k);

/* The axis of its planes, or -1 if they differ or it is not of planes. */
int site_axis(const Site *site);

#endif
