/* What the window offers at present: the buttons that can be used, and the names in a form's lists.
 * Both are hooks of the shell, with the window as their context. */
#ifndef LOBATTO_PRENEK_WINDOW_OFFERS_H
#define LOBATTO_PRENEK_WINDOW_OFFERS_H

#include "prenek/window/state.h"

bool command_is_enabled(void *context, const char *command);

/* `list` is boundaries, materials, elements or objects. */
void list_choices(void *context, const char *list, StringList *names);

#endif
