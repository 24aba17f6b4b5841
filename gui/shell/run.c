/* Runs commands in the window, and brings it up to date after them. */
#include "gui/shell/state.h"

#include "gui/script.h"
#include "gui/shell/action.h"
#include "gui/shell/text_pane.h"

void shell_refresh(Shell *shell)
{
    if (shell->setup.refresh)
        shell->setup.refresh(shell->setup.context);
    buttons_show_state(shell, shell->tools);
    buttons_show_state(shell, shell->panel);
    buttons_show_state(shell, shell->banner_board);
    shell_redraw(shell);
}

bool shell_run_quietly(Shell *shell, const char *commands)
{
    const bool ok = interpreter_run(shell->interpreter, commands, &shell->failure);
    if (!ok && !shell->question) {
        text_pane_scroll_to(shell->messages, true);
        interpreter_say(shell->interpreter, "Error: %s", shell->failure.message);
    }
    shell_refresh(shell);
    return ok;
}

bool shell_run(Shell *shell, const char *commands)
{
    text_pane_scroll_to(shell->messages, true);
    interpreter_say(shell->interpreter, "> %s", commands);
    return shell_run_quietly(shell, commands);
}
