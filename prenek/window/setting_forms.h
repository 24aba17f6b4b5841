/* The forms that show settings as they stand, and so are made as they open. */
#ifndef LOBATTO_PRENEK_WINDOW_SETTING_FORMS_H
#define LOBATTO_PRENEK_WINDOW_SETTING_FORMS_H

#include "gui/shell/shell.h"
#include "prenek/draft.h"

/* `name` is a parameter that the table lists; "scales"; or "longer", for continuing a run. */
bool setting_form_open(Shell *shell, const Draft *draft, const char *name, Error *error);

#endif
