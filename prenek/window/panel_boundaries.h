/* The panel of the third step. The kinds of condition come from the session's table. */
#ifndef LOBATTO_PRENEK_WINDOW_PANEL_BOUNDARIES_H
#define LOBATTO_PRENEK_WINDOW_PANEL_BOUNDARIES_H

#include "prenek/window/state.h"

void panel_fill_boundaries(ItemList *list, const PreWindow *window);

#endif
