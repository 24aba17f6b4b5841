/* What the files that draw a scene share. */
#ifndef LOBATTO_PRENEK_VIEW_PAINTING_H
#define LOBATTO_PRENEK_VIEW_PAINTING_H

#include "prenek/view/colours.h"
#include "prenek/view/scene.h"

typedef struct {
    const Scene *scene;
    const Draft *draft;
    cairo_t *cairo;
} Painting;

Colour painting_cell_colour(const Painting *painting, int index);
Colour painting_face_colour(const Painting *painting, FaceRef face);

/* Unconnected, or periodic with no partner. */
bool face_is_faulty(const Draft *draft, FaceRef face);

void paint_legend(const Painting *painting, double width);
void paint_plan(const Painting *painting);

/* With `level`, the level in hand stands out. */
void paint_solid(const Painting *painting, bool level);
void paint_clipping_plane(const Painting *painting);
void paint_hidden_faults(const Painting *painting);

#endif
