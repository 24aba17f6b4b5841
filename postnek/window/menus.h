/* The menus of section 8.2 of the NEKTON manual, the tool bar and the panel, as commands. */
#ifndef LOBATTO_POSTNEK_WINDOW_MENUS_H
#define LOBATTO_POSTNEK_WINDOW_MENUS_H

#include "postnek/window/state.h"

const MenuItem *window_menus(void);
const MenuItem *window_tools(void);
bool window_is_chosen(void *context, const char *command);
bool window_is_enabled(void *context, const char *command);

/* The names of "boundaries" or of "quantities", for a form. */
void window_list_choices(void *context, const char *list, StringList *names);

#endif
