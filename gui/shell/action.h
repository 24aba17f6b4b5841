/* The command that a button or a menu entry stands for, and whether it shows as chosen or greyed.
 */
#ifndef LOBATTO_GUI_SHELL_ACTION_H
#define LOBATTO_GUI_SHELL_ACTION_H

#include "gui/shell/state.h"

/* Belongs to its widget. */
typedef struct {
    Shell *shell;
    char *label, *command;
    char *key;      /* its shortcut, or NULL */
    Dialog *dialog; /* that it closes, or NULL */
    bool chosen;
} Action;

/* Labels the widget, and gives it an Action with which it calls `act` when pressed. */
void action_attach(Shell *shell, Widget widget, const MenuItem *item, Dialog *dialog,
                   XtCallbackProc act);

/* NULL if it has none. */
Action *action_of(Widget widget);
bool action_is_enabled(const Action *action);

/* For the children of `parent`. */
void buttons_show_state(Shell *shell, Widget parent);

/* Without the @ that stops its echo. */
static inline const char *command_bare(const char *command)
{
    return command + (*command == '@');
}

#endif
