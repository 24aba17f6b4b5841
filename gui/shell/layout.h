/* Where the parts of the main window go, and the command `pane`, which changes that. */
#ifndef LOBATTO_GUI_SHELL_LAYOUT_H
#define LOBATTO_GUI_SHELL_LAYOUT_H

#include "gui/shell/state.h"

void layout_create(Shell *shell);

/* The context is the Shell. */
bool layout_run_pane(const Call *call, Error *error);

#endif
