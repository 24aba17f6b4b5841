/* The line under the picture: what to do next, and where the pointer is. */
#ifndef LOBATTO_PRENEK_WINDOW_STATUS_H
#define LOBATTO_PRENEK_WINDOW_STATUS_H

#include "prenek/window/state.h"

void window_show_status(PreWindow *window);

#endif
