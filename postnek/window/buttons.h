/* The column of buttons, which offers what the open run or sweep has. */
#ifndef LOBATTO_POSTNEK_WINDOW_BUTTONS_H
#define LOBATTO_POSTNEK_WINDOW_BUTTONS_H

#include "postnek/window/state.h"

void window_fill_panel(PostWindow *window);

#endif
