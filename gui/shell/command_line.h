/* The command line, which recalls earlier lines. */
#ifndef LOBATTO_GUI_SHELL_COMMAND_LINE_H
#define LOBATTO_GUI_SHELL_COMMAND_LINE_H

#include "gui/shell/state.h"

void command_row_create(Shell *shell);
int command_row_height(const Shell *shell);
void command_row_place(Shell *shell, Place place);

#endif
