/* Offers text from the window's own panes to other programs. */
#ifndef LOBATTO_GUI_SHELL_CLIPBOARD_H
#define LOBATTO_GUI_SHELL_CLIPBOARD_H

#include "gui/shell/state.h"

/* Makes it the primary selection, which the middle button pastes. */
void clipboard_select(Shell *shell, const char *text);

/* Puts that text on the clipboard. False if something else has been selected since. */
bool clipboard_copy(Shell *shell);

#endif
