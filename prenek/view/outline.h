/* Edges and faces as lines of points on the page. */
#ifndef LOBATTO_PRENEK_VIEW_OUTLINE_H
#define LOBATTO_PRENEK_VIEW_OUTLINE_H

#include "prenek/view/scene.h"

enum { CURVE_PIECES = 16, MAX_OUTLINE = 4 * CURVE_PIECES + 1 };

typedef struct {
    int count;
    Vector points[MAX_OUTLINE];
} Outline;

/* `face` is as for scene_trace_face(). */
void outline_face(Outline *outline, const Scene *scene, const Cell *cell, int face);
void outline_edge(Outline *outline, const Scene *scene, const Cell *cell, int edge);

#endif
