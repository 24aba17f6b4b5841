/* The command line, which recalls earlier lines. */
#ifndef LOBATTO_GUI_SHELL_COMMAND_LINE_H
#define LOBATTO_GUI_SHELL_COMMAND_LINE_H

#include "gui/shell/state.h"

Widget command_row_create(Shell *shell, Widget form);

#endif
