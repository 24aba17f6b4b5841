/* The program's drawing, its overlay, and the pointer's events over it. */
#ifndef LOBATTO_GUI_SHELL_PICTURE_H
#define LOBATTO_GUI_SHELL_PICTURE_H

#include "gui/shell/state.h"

void picture_create(Shell *shell);

#endif
