/* The drawing area: a kept Cairo image of the picture, its overlay, and the pointer's events. */
#ifndef LOBATTO_GUI_SHELL_PICTURE_H
#define LOBATTO_GUI_SHELL_PICTURE_H

#include "gui/shell/state.h"

Widget picture_create(Shell *shell, Widget parent);

/* Draws whatever is stale. */
void picture_update(Shell *shell);

#endif
