/* Which buttons and menu items show as chosen. */
#ifndef LOBATTO_PRENEK_WINDOW_CHOSEN_H
#define LOBATTO_PRENEK_WINDOW_CHOSEN_H

#include "prenek/window/state.h"

bool command_is_chosen(void *context, const char *command);

#endif
