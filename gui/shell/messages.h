/* The area that shows what commands say. */
#ifndef LOBATTO_GUI_SHELL_MESSAGES_H
#define LOBATTO_GUI_SHELL_MESSAGES_H

#include "gui/shell/state.h"

Widget messages_create(Widget form);

/* Adds a line. The context is the Shell. */
void shell_say(void *context, const char *line);

#endif
