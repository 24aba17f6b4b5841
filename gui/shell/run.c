/* Runs commands in the window, and brings it up to date after them. */
#include "gui/shell/state.h"

#include "gui/script.h"
#include "gui/shell/action.h"
#include "gui/shell/widgets.h"

void shell_refresh(Shell *shell)
{
    if (shell->setup.refresh)
        shell->setup.refresh(shell->setup.context);
    buttons_show_chosen(shell, shell->tools);
    buttons_show_chosen(shell, shell->panel);
    shell_redraw(shell);
}

bool shell_run_quietly(Shell *shell, const char *commands)
{
    const bool ok = interpreter_run(shell->interpreter, commands, &shell->failure);
    const bool failed = !ok && !shell->question;
    if (failed)
        interpreter_say(shell->interpreter, "Error: %s", shell->failure.message);
    widget_set_colour(shell->messages, XmNforeground, failed ? "#cf222e" : "#424a53");
    shell_refresh(shell);
    return ok;
}

bool shell_run(Shell *shell, const char *commands)
{
    interpreter_say(shell->interpreter, "> %s", commands);
    return shell_run_quietly(shell, commands);
}
