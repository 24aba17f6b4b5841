/* The parts of a modal dialog. Escape closes any, and Return presses its first button. */
#ifndef LOBATTO_GUI_SHELL_DIALOG_H
#define LOBATTO_GUI_SHELL_DIALOG_H

#include "gui/shell/state.h"

enum { DIALOG_MARGIN = 12 };

/* Belongs to its board. */
struct Dialog {
    Shell *shell;
    Widget board;   /* whose children are placed by widget_place() */
    Widget buttons; /* their row; NULL if the dialog was made otherwise */
    Dialog *below;
};

Dialog *dialog_create(Shell *shell);

/* For a bulletin board that was made otherwise. */
Dialog *dialog_adopt(Shell *shell, Widget board, const char *title);

/* It is freed when the present event has been handled. */
void dialog_close(Dialog *dialog);
void dialog_on_cancel(Widget widget, XtPointer dialog, XtPointer event);

Widget dialog_button(Dialog *dialog, const char *name, const char *label);

/* Sets the buttons in rows at the top left of `room`, and returns what they take. */
Place dialog_place_buttons(Dialog *dialog, Place room);

/* In the middle of the window, or `aside` from its picture. */
void dialog_show(Dialog *dialog, int width, int height, bool aside);

/* Moves it up as far as it must to stay on the screen. */
void dialog_set_height(Dialog *dialog, int height);

/* Shows a question over the buttons that it has, and Cancel. */
void dialog_show_question(Dialog *dialog, const char *question);

#endif
