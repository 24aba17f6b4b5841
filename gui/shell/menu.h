/* Menus and buttons, made from tables of commands. */
#ifndef LOBATTO_GUI_SHELL_MENU_H
#define LOBATTO_GUI_SHELL_MENU_H

#include "gui/shell/state.h"

/* The menu named Help gets the entries for the panes at its end. */
void menu_bar_fill(Shell *shell, Widget bar, const MenuItem *menus);
void buttons_fill(Shell *shell, Widget parent, const MenuItem *items);

/* A text that differs if the buttons would. The caller frees it. */
char *buttons_signature(const MenuItem *items);

#endif
