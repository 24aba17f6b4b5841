/* The list of regions and boundaries, with the switches for seeing inside; and the slider of the
 * clipping plane. */
#ifndef LOBATTO_PRENEK_WINDOW_PARTS_PANE_H
#define LOBATTO_PRENEK_WINDOW_PARTS_PANE_H

#include "prenek/window/state.h"

/* The scene must be arranged. */
void parts_pane_refresh(PreWindow *window);

/* For ShellSetup.list_hover. */
void parts_pane_hover(void *context, const char *command);

#endif
