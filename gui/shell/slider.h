/* The slider under the picture. */
#ifndef LOBATTO_GUI_SHELL_SLIDER_H
#define LOBATTO_GUI_SHELL_SLIDER_H

#include "gui/shell/state.h"

void slider_create(Shell *shell);

/* 0 if it is hidden. */
int slider_height(const Shell *shell);
void slider_place(Shell *shell, Place place);
void slider_run(Shell *shell);

#endif
