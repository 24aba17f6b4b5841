/* The window's side of a run: the banner with its verdict, the panel, and the command `monitor`. */
#ifndef LOBATTO_PRENEK_WINDOW_RUN_VIEW_H
#define LOBATTO_PRENEK_WINDOW_RUN_VIEW_H

#include "prenek/window/state.h"

/* After each command: begins to follow a run that has started, and brings the banner up to date. */
void run_view_refresh(PreWindow *window);

void run_view_fill_panel(ItemList *list, const PreWindow *window);

/* For the items whose commands begin with `monitor`. */
bool run_view_is_chosen(const PreWindow *window, const char *command);

/* Its context is the window. */
bool run_monitor(const Call *call, Error *error);

#endif
