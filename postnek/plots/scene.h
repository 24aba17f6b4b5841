/* A plot in space: its layers, seen through one view and one depth buffer. */
#ifndef LOBATTO_POSTNEK_PLOTS_SCENE_H
#define LOBATTO_POSTNEK_PLOTS_SCENE_H

#include "postnek/plots/post.h"
#include "postnek/plots/strokes.h"

/* A layer made ready to draw. */
typedef struct {
    const Layer *layer;
    PlotFormat format; /* never FORMAT_AUTO */
    bool has_arrows;   /* alone, or over a fill */
    bool coloured;     /* by its scale; otherwise it is in one ink, over something filled */
    Colour ink;
    Site site;
    Quantity *quantity; /* NULL if the format needs none */
    Summary summary;
    ColourScale scale;
    Phrase label;
} Drawing;

typedef struct {
    Post *post;
    Snapshot *snapshot;
    cairo_t *cairo;
    int count;
    Drawing *drawings; /* [count], from the bottom up */

    bool deep;   /* things may hide one another */
    double lift; /* the length that a fishnet's whole range spans */
    View view;
    Raster *raster;
    Strokes *strokes;
} Scene;

bool scene_draw(Post *post, cairo_t *cairo, double width, double height, Error *error);

/* Shrinks a page's size[2] to what the scene fills of it. */
bool scene_fit(Post *post, cairo_t *cairo, double size[2], Error *error);

/* `over_fill` tells that an earlier layer has filled the surface. */
bool drawing_prepare(Post *post, const Layer *layer, bool over_fill, Drawing *drawing,
                     Error *error);

/* scene_surfaces.c: into the raster and the strokes. */
bool scene_add_surface(Scene *scene, const Drawing *drawing, Error *error);
bool scene_add_surroundings(Scene *scene, Error *error);

/* Pens for the drawing's colours: returns the first of LINE_COLOURS. */
enum { LINE_COLOURS = 64 };
int scene_add_pens(Scene *scene, const Drawing *drawing, double width);
int drawing_pen(const Drawing *drawing, double value);

/* scene_marks.c: straight onto the page, once the raster is complete. */
bool scene_draw_arrows(Scene *scene, const Drawing *drawing, double *key, Error *error);
void scene_draw_arrow_key(const Scene *scene, double largest);
bool scene_draw_profiles(Scene *scene, const Drawing *drawing, Error *error);
bool scene_draw_value(Scene *scene, const Drawing *drawing, Error *error);
void scene_draw_stations(const Scene *scene);

/* scene_streamlines.c */
bool scene_draw_streamlines(Scene *scene, const Drawing *drawing, Error *error);

/* The value of the quantity at the plot's point. */
bool point_value(Post *post, const Layer *layer, double *value, Error *error);

#endif
