/* The list at the right of the picture: see ListRow. */
#ifndef LOBATTO_GUI_SHELL_LIST_H
#define LOBATTO_GUI_SHELL_LIST_H

#include <stdio.h>

#include "gui/shell/state.h"

List *list_create(Shell *shell);
void list_destroy(List *list);

/* The pixels across that its rows would like; 0 if there are none. */
int list_width(const List *list);
void list_place(List *list, Place place);

/* Adds the rows that are in sight to the window's map. */
void list_map(const List *list, FILE *out);

#endif
