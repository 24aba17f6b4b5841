/* The window's scale, fonts, colours and margins. */
#ifndef LOBATTO_GUI_SHELL_LOOK_H
#define LOBATTO_GUI_SHELL_LOOK_H

#include "gui/shell/state.h"

/* Sets the shell's screen, room and scale, and gives the display its resources. Call it before any
 * widget is made. */
void look_choose(Shell *shell, Display *display);

#endif
