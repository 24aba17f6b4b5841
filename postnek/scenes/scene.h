/* A plot in space: its layers, seen through one view and one depth buffer. */
#ifndef LOBATTO_POSTNEK_SCENES_SCENE_H
#define LOBATTO_POSTNEK_SCENES_SCENE_H

#include "postnek/plots/strokes.h"
#include "postnek/scenes/drawing.h"

typedef struct {
    Post *post;
    Snapshot *snapshot;
    cairo_t *cairo;
    int count;
    Drawing *drawings; /* [count], from the bottom up */

    bool deep;        /* things may hide one another */
    double roughness; /* of its triangles; see tessellation.h */
    double lift;      /* the length that a fishnet's whole range spans */
    bool is_of_slice; /* it shows one slice face on, which has this extent across and up: */
    double slice_extent[2][2];
    View view;
    Raster *raster;
    Strokes *strokes;
    uint16_t *sharp_edges; /* once needed; see sharp_edges.h */
} Scene;

/* Pens for the drawing's colours: returns the first of LINE_COLOURS. */
int scene_add_pens(Scene *scene, const Drawing *drawing, double width);

/* Adds what the clip leaves of a line in space. */
void scene_add_line(const Scene *scene, const Clip *clip, int pen, Vector from, Vector to);

/* For a mark at x: gives its place on the page, and false if it is clipped, hidden or out of the
 * frame. */
bool scene_shows(const Scene *scene, const Clip *clip, Vector x, double page[3]);

/* Takes up a colour as it is seen at that place, through any transparent surfaces. */
void scene_colour(const Scene *scene, const double page[3], Colour colour);

#endif
