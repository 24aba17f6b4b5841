/* The window's map, by which a test finds things. Its lines, split by tabs:
 *
 *   widget  NAME  X  Y  WIDTH  HEIGHT  TEXT     each visible widget, placed on the screen
 *   greyed  TEXT                                each of those that is disabled
 *   scale   NUMBER                              pixels to the unit
 *   banner  KIND  HEADLINE  DETAIL
 *   message TEXT                                each line of the messages
 *   reader  TEXT                                each line of help or the log, if that is open
 *
 * The parts of the list's rows count as widgets. */
#ifndef LOBATTO_GUI_SHELL_MAP_H
#define LOBATTO_GUI_SHELL_MAP_H

#include "gui/shell/state.h"

void window_map_write(Shell *shell, const char *path);

#endif
