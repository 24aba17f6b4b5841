/* Tools, which complete a command by clicks. */
#ifndef LOBATTO_PRENEK_WINDOW_TOOLS_H
#define LOBATTO_PRENEK_WINDOW_TOOLS_H

#include "prenek/window/state.h"

bool tool_take(PreWindow *window, const char *word, const char *argument, Error *error);

/* Gives the tool in hand a click, and runs its command after the last. */
void tool_use(PreWindow *window);

#endif
