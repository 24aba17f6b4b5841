/* Where the parts of the main window go, and the `pane` commands, which change that. */
#ifndef LOBATTO_GUI_SHELL_LAYOUT_H
#define LOBATTO_GUI_SHELL_LAYOUT_H

#include "gui/shell/state.h"

void layout_create(Shell *shell);

#endif
