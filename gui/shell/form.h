/* The dialog that completes a command, with a row for each of its questions. */
#ifndef LOBATTO_GUI_SHELL_FORM_H
#define LOBATTO_GUI_SHELL_FORM_H

#include "gui/shell/state.h"

/* Shows the program's preview, if the open form has changed since the last. */
void form_update(Shell *shell);

#endif
