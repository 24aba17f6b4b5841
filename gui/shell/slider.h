/* The slider under the picture. */
#ifndef LOBATTO_GUI_SHELL_SLIDER_H
#define LOBATTO_GUI_SHELL_SLIDER_H

#include "gui/shell/state.h"

void slider_create(Shell *shell, Widget form);
void slider_run(Shell *shell);

#endif
