/* The dialog that completes a command with the name of a file. */
#ifndef LOBATTO_GUI_SHELL_FILE_DIALOG_H
#define LOBATTO_GUI_SHELL_FILE_DIALOG_H

#include "gui/question.h"
#include "gui/shell/state.h"

bool asks_for_file(const Questions *questions);

/* Takes over the questions. */
void file_dialog_open(Shell *shell, const char *title, Questions *questions);

#endif
