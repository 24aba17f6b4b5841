#include "gui/shell/consent.h"

#include "base/memory.h"
#include "gui/shell/dialog.h"

/* Belongs to its dialog. */
typedef struct {
    Shell *shell;
    Dialog *dialog;
    char *commands;   /* that were held back */
    unsigned allowed; /* a bit for each Loss, with the one that is asked about */
} Held;

static void on_go_on(Widget widget, XtPointer context, XtPointer event)
{
    const Held *held = context;
    dialog_on_cancel(widget, held->dialog, event);
    shell_run_chosen(held->shell, held->commands, held->allowed);
}

/* A save that fails, or has a question of its own, leaves the edits in place. */
static void on_save_first(Widget widget, XtPointer context, XtPointer event)
{
    const Held *held = context;
    dialog_on_cancel(widget, held->dialog, event);
    if (shell_run_chosen(held->shell, "save", 0) == RUN_DONE)
        shell_run_chosen(held->shell, held->commands, held->allowed);
}

static void on_held_destroyed(Widget widget, XtPointer context, XtPointer event)
{
    (void)widget, (void)event;
    free(((Held *)context)->commands);
    free(context);
}

static void ask(Shell *shell, const char *commands, unsigned allowed)
{
    Held *held = NEW(Held);
    Dialog *dialog = dialog_create(shell);
    *held = (Held){shell, dialog, string_copy(commands), allowed | 1U << shell->loss};
    const bool edits = shell->loss == LOSS_OF_EDITS;
    if (edits)
        XtAddCallback(dialog_button(dialog, "button", "Save"), XmNactivateCallback, on_save_first,
                      held);
    XtAddCallback(dialog_button(dialog, "button", edits ? "Discard" : "Replace"),
                  XmNactivateCallback, on_go_on, held);
    XtAddCallback(dialog->board, XmNdestroyCallback, on_held_destroyed, held);
    dialog_show_question(dialog, shell->question);
}

Consent shell_consent(void *context, Loss loss, const char *question)
{
    Shell *shell = context;
    if (!shell->chosen)
        return CONSENT_UNASKED;
    if (shell->allowed >> loss & 1)
        return CONSENT_GIVEN;
    free(shell->question);
    shell->question = string_copy(question);
    shell->loss = loss;
    return CONSENT_AWAITED;
}

RunOutcome shell_run_chosen(Shell *shell, const char *commands, unsigned allowed)
{
    shell->chosen = true;
    shell->allowed = allowed;
    const bool done =
        *commands == '@' ? shell_run_quietly(shell, commands + 1) : shell_run(shell, commands);
    shell->chosen = false;
    if (!shell->question)
        return done ? RUN_DONE : RUN_FAILED;
    ask(shell, commands, allowed);
    free(shell->question);
    shell->question = NULL;
    return RUN_HELD;
}
