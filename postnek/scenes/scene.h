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

    bool deep;   /* things may hide one another */
    double lift; /* the length that a fishnet's whole range spans */
    View view;
    Raster *raster;
    Strokes *strokes;
} Scene;

/* Pens for the drawing's colours: returns the first of LINE_COLOURS. */
int scene_add_pens(Scene *scene, const Drawing *drawing, double width);

#endif
