/* The menu for x-y plots and whole figures, and the forms that it opens. */
#ifndef LOBATTO_POSTNEK_WINDOW_FIGURE_MENUS_H
#define LOBATTO_POSTNEK_WINDOW_FIGURE_MENUS_H

#include "postnek/window/state.h"

extern const MenuItem FIGURE_MENU[];

/* Whether the entry with this command shows as chosen. */
bool figure_menu_is_chosen(const Post *post, const char *command);

/* `ask curve`, `ask measurements`, `ask axes` and `ask size`. Their context is the PostWindow. */
const Command *figure_form_commands(void);

#endif
