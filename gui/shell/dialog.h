/* The parts of a modal dialog. */
#ifndef LOBATTO_GUI_SHELL_DIALOG_H
#define LOBATTO_GUI_SHELL_DIALOG_H

#include "gui/shell/state.h"

/* Makes a dialog and returns its column, which starts with the title. */
Widget dialog_column(Shell *shell, const char *title, Widget *dialog);

/* For a dialog that was made otherwise. */
void dialog_make_modal(Widget dialog, const char *title);

Widget dialog_button_row(Widget column);
Widget dialog_button(Widget row, const char *label);

/* Shows it. Return presses the first button, and Escape the one that does nothing. */
void dialog_show_question(Widget dialog, Widget first, Widget cancel);

void dialog_on_cancel(Widget widget, XtPointer dialog, XtPointer event);
void text_break_lines(char *text);

#endif
