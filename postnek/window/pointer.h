/* Turns the mouse into commands: zooming, panning, turning and picking; and shows the value under
 * it. */
#ifndef LOBATTO_POSTNEK_WINDOW_POINTER_H
#define LOBATTO_POSTNEK_WINDOW_POINTER_H

#include "postnek/window/state.h"

void window_on_pointer(void *context, const Pointer *pointer);
void window_on_key(void *context, const char *name);
void window_draw_band(void *context, cairo_t *cairo);
void window_begin_pick(PostWindow *window, Pick pick);

#endif
