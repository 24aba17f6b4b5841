#include "gui/shell/command_line.h"

#include <X11/keysym.h>
#include <Xm/TextF.h>
#include <string.h>

#include "base/memory.h"
#include "gui/append.h"
#include "gui/shell/widgets.h"
#include "gui/words.h"

static const double MARGIN = 3;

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

/* Lines of a script that are pasted become one, without their comments. */
static void on_paste(Widget field, XtPointer context, XtPointer event)
{
    (void)field, (void)context;
    XmTextBlock text = ((XmTextVerifyCallbackStruct *)event)->text;
    if (!text->ptr || text->length < 2 || !memchr(text->ptr, '\n', (size_t)text->length))
        return;
    char *pasted = string_format("%.*s", text->length, text->ptr), *line = string_copy("");
    Script script = {0};
    script_add(&script, pasted, 0);
    for (int k = 0; k < script.count; k++)
        string_append(&line, "%s%s", k ? "; " : "", script.statements[k].text);
    XtFree(text->ptr);
    text->ptr = XtNewString(line);
    text->length = (int)strlen(line);
    script_clear(&script);
    free(line);
    free(pasted);
}

void command_row_create(Shell *shell)
{
    shell->prompt = label_create(shell->frame, "heading", "Command");
    shell->command_line =
        XtVaCreateManagedWidget("command", xmTextFieldWidgetClass, shell->frame, NULL);
    XtAddCallback(shell->command_line, XmNmodifyVerifyCallback, on_paste, NULL);
    field_prepare(shell->command_line);
    XtAddCallback(shell->command_line, XmNactivateCallback, on_enter, shell);
    XtInsertEventHandler(shell->command_line, KeyPressMask, False, on_command_key, shell,
                         XtListHead);
}

int command_row_height(const Shell *shell)
{
    return widget_place_now(shell->command_line).height + 2 * pixels(shell, MARGIN);
}

void command_row_place(Shell *shell, Place place)
{
    const int margin = pixels(shell, MARGIN), prompt = widget_wish(shell->prompt).width;
    const int y = place.y + margin, height = place.height - 2 * margin, x = prompt + 4 * margin;
    widget_place(shell->prompt, (Place){2 * margin, y, prompt, height});
    widget_place(shell->command_line, (Place){x, y, place.width - x - 2 * margin, height});
}
