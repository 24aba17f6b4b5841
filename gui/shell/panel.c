/* The column of buttons at the left. */
#include "gui/shell/state.h"

#include <Xm/RowColumn.h>
#include <Xm/ScrollBar.h>
#include <string.h>

#include "base/memory.h"
#include "gui/append.h"
#include "gui/shell/action.h"
#include "gui/shell/menu.h"

enum { WHEEL_STEP = 80 }; /* pixels */

/* NOLINTNEXTLINE(readability-non-const-parameter): Xt's signature */
static void on_wheel(Widget widget, XtPointer shell, XEvent *event, Boolean *pass_on)
{
    (void)widget, (void)pass_on;
    Widget bar = NULL;
    XtVaGetValues(((Shell *)shell)->panel_frame, XmNverticalScrollBar, &bar, NULL);
    const int turn = (event->xbutton.button == Button5) - (event->xbutton.button == Button4);
    if (turn == 0 || !bar || !XtIsManaged(bar))
        return;
    int value = 0, shown = 0, whole = 0;
    XtVaGetValues(bar, XmNvalue, &value, XmNsliderSize, &shown, XmNmaximum, &whole, NULL);
    value += turn * WHEEL_STEP;
    value = value > whole - shown ? whole - shown : value;
    XmScrollBarSetValues(bar, value < 0 ? 0 : value, 0, 0, 0, True);
}

static void follow_wheel(Shell *shell, Widget widget)
{
    XtAddEventHandler(widget, ButtonPressMask, False, on_wheel, shell);
    WidgetList children = NULL;
    Cardinal count = 0;
    XtVaGetValues(widget, XmNchildren, &children, XmNnumChildren, &count, NULL);
    for (Cardinal k = 0; k < count; k++)
        follow_wheel(shell, children[k]);
}

static char *signature_of(const MenuItem *items)
{
    char *signature = string_copy("");
    for (; items && items->label; items++)
        string_append(&signature, "%s\n%s\n", items->label, items->command ? items->command : "");
    return signature;
}

void shell_set_panel(Shell *shell, const MenuItem *items)
{
    char *signature = signature_of(items);
    const bool same = shell->panel_signature && strcmp(signature, shell->panel_signature) == 0;
    free(shell->panel_signature);
    shell->panel_signature = signature;
    if (same)
        return;
    if (shell->panel)
        XtDestroyWidget(shell->panel);
    shell->panel = XtVaCreateWidget("panel", xmRowColumnWidgetClass, shell->panel_frame, NULL);
    buttons_fill(shell, shell->panel, items);
    follow_wheel(shell, shell->panel);
    XtManageChild(shell->panel);
    XtVaSetValues(shell->panel_frame, XmNworkWindow, shell->panel, NULL);
    XtWidgetGeometry wanted = {0};
    XtQueryGeometry(shell->panel, NULL, &wanted);
    XtVaSetValues(shell->panel_frame, XmNrightOffset, items ? -(wanted.width + 14) : -1, NULL);
    XtSetMappedWhenManaged(shell->panel_frame, (Boolean)(items != NULL));
    buttons_show_chosen(shell, shell->panel);
}
