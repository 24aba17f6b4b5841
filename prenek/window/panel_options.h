/* The panel of the fourth step: its topics, and the items of the one in hand. */
#ifndef LOBATTO_PRENEK_WINDOW_PANEL_OPTIONS_H
#define LOBATTO_PRENEK_WINDOW_PANEL_OPTIONS_H

#include "prenek/window/state.h"

void panel_fill_options(ItemList *list, const PreWindow *window);

#endif
