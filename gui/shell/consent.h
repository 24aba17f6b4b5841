/* Asks before a command from a menu, a button or a form replaces a file or drops edits. */
#ifndef LOBATTO_GUI_SHELL_CONSENT_H
#define LOBATTO_GUI_SHELL_CONSENT_H

#include "gui/shell/state.h"

typedef enum { RUN_DONE, RUN_FAILED, RUN_HELD } RunOutcome;

/* As shell_run(), but a command that would lose more than is `allowed` is held for a question. */
RunOutcome shell_run_chosen(Shell *shell, const char *commands, unsigned allowed);
Consent shell_consent(void *context, Loss loss, const char *question);

#endif
