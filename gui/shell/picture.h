/* The program's two drawings, and the pointer's events over the first. */
#ifndef LOBATTO_GUI_SHELL_PICTURE_H
#define LOBATTO_GUI_SHELL_PICTURE_H

#include "gui/shell/state.h"

void pictures_create(Shell *shell);

#endif
