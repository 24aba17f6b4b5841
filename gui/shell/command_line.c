#include "gui/shell/command_line.h"

#include <X11/keysym.h>
#include <Xm/Form.h>
#include <Xm/TextF.h>

#include "base/memory.h"
#include "gui/shell/widgets.h"

static void on_enter(Widget field, XtPointer context, XtPointer event)
{
    (void)event;
    Shell *shell = context;
    char *line = XmTextFieldGetString(field);
    XmTextFieldSetString(field, "");
    if (*line) {
        string_list_add(&shell->typed, string_copy(line));
        shell_run(shell, line);
    }
    shell->recalled = shell->typed.count;
    XtFree(line);
}

/* The up and down keys recall earlier lines. */
static void on_command_key(Widget field, XtPointer context, XEvent *event, Boolean *pass_on)
{
    Shell *shell = context;
    const KeySym key = XLookupKeysym(&event->xkey, 0);
    if (key != XK_Up && key != XK_Down)
        return;
    *pass_on = False;
    const int wanted = shell->recalled + (key == XK_Up ? -1 : 1);
    if (wanted < 0 || wanted > shell->typed.count)
        return;
    shell->recalled = wanted;
    XmTextFieldSetString(field, wanted < shell->typed.count ? shell->typed.items[wanted] : "");
    XmTextFieldSetInsertionPosition(field, XmTextFieldGetLastPosition(field));
}

Widget command_row_create(Shell *shell, Widget form)
{
    Widget row = XtVaCreateManagedWidget("commandRow", xmFormWidgetClass, form, XmNverticalSpacing,
                                         4, XmNhorizontalSpacing, 8, NULL);
    Widget prompt = label_create(row, "heading", "Command");
    XtVaSetValues(prompt, XmNleftAttachment, XmATTACH_FORM, XmNtopAttachment, XmATTACH_FORM,
                  XmNbottomAttachment, XmATTACH_FORM, NULL);
    shell->command_line = XtVaCreateManagedWidget("command", xmTextFieldWidgetClass, row, NULL);
    widget_stack(shell->command_line, NULL);
    XtVaSetValues(shell->command_line, XmNleftAttachment, XmATTACH_WIDGET, XmNleftWidget, prompt,
                  XmNtopAttachment, XmATTACH_FORM, NULL);
    XtAddCallback(shell->command_line, XmNactivateCallback, on_enter, shell);
    XtInsertEventHandler(shell->command_line, KeyPressMask, False, on_command_key, shell,
                         XtListHead);
    XtVaSetValues(row, XmNinitialFocus, shell->command_line, NULL);
    return row;
}
