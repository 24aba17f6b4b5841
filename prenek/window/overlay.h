/* What is drawn over the mesh: selected faces, objects, and what the next click would take. */
#ifndef LOBATTO_PRENEK_WINDOW_OVERLAY_H
#define LOBATTO_PRENEK_WINDOW_OVERLAY_H

#include "prenek/window/state.h"

void overlay_paint(void *context, cairo_t *cairo);

/* Frees what it keeps in the window. */
void overlay_clear(PreWindow *window);

#endif
