/* The command that a button or a menu entry stands for, and whether it shows as chosen. */
#ifndef LOBATTO_GUI_SHELL_ACTION_H
#define LOBATTO_GUI_SHELL_ACTION_H

#include "gui/shell/state.h"

/* Belongs to its widget. */
typedef struct {
    Shell *shell;
    char *label, *command;
    Widget dialog;
    bool chosen;
} Action;

/* Labels the widget, and gives it an Action with which it calls `act` when pressed. */
void action_attach(Shell *shell, Widget widget, const MenuItem *item, Widget dialog,
                   XtCallbackProc act);

/* For the children of `parent`. */
void buttons_show_chosen(Shell *shell, Widget parent);

#endif
