/* Runs commands in the window, and brings it up to date after them. */
#ifndef LOBATTO_GUI_SHELL_RUN_H
#define LOBATTO_GUI_SHELL_RUN_H

#include "gui/shell/state.h"

void shell_refresh(Shell *shell);

#endif
