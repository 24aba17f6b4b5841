/* What the files that draw a scene share. */
#ifndef LOBATTO_PRENEK_VIEW_PAINTING_H
#define LOBATTO_PRENEK_VIEW_PAINTING_H

#include "prenek/view/scene.h"

#define FILL COLOUR(0xeaf1fb)
#define LINE COLOUR(0x57708f)

enum { MAX_LEGEND = 12 };

typedef struct {
    const Scene *scene;
    const Draft *draft;
    cairo_t *cairo;
    int legend_count;
    const void *keys[MAX_LEGEND]; /* a condition that has this entry, or NULL */
    char *labels[MAX_LEGEND];
    Colour colours[MAX_LEGEND];
} Painting;

Colour colour_mixed(Colour a, Colour b, double fraction);
bool colour_equal(Colour a, Colour b);

void painting_fill_legend(Painting *painting);
Colour painting_cell_colour(const Painting *painting, int index);
Colour painting_face_colour(Painting *painting, FaceRef face);

/* NULL stands for a missing condition. A new one is added to the legend. */
Colour painting_condition_colour(Painting *painting, const Condition *condition);

/* Unconnected, or periodic with no partner. */
bool face_is_faulty(const Draft *draft, FaceRef face);

void paint_plan(Painting *painting);

/* With `level`, the level in hand stands out. */
void paint_solid(Painting *painting, bool level);
void paint_hidden_faults(const Painting *painting);

#endif
