/* The mouse: selecting faces, and moving the view. */
#ifndef LOBATTO_PRENEK_WINDOW_MOUSE_H
#define LOBATTO_PRENEK_WINDOW_MOUSE_H

#include "prenek/window/state.h"

void mouse_event(void *context, const Pointer *pointer);

#endif
