/* The window's map, by which a test finds things. Its lines, split by tabs:
 *
 *   widget  NAME  X  Y  WIDTH  HEIGHT  TEXT     each visible widget, placed on the screen
 *   message TEXT                                each line of the message area */
#ifndef LOBATTO_GUI_SHELL_MAP_H
#define LOBATTO_GUI_SHELL_MAP_H

#include "gui/shell/state.h"

void window_map_write(Shell *shell, const char *path);

#endif
