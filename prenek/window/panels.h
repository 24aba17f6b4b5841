/* The panel at the left, and what it holds in the steps up to the materials. */
#ifndef LOBATTO_PRENEK_WINDOW_PANELS_H
#define LOBATTO_PRENEK_WINDOW_PANELS_H

#include "prenek/window/state.h"

ItemList panel_items(const PreWindow *window);

#endif
