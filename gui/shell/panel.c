/* The column of buttons at the left. */
#include "gui/shell/state.h"

#include <Xm/RowColumn.h>
#include <string.h>

#include "base/memory.h"
#include "gui/shell/action.h"
#include "gui/shell/menu.h"
#include "gui/shell/widgets.h"

void shell_set_panel(Shell *shell, const MenuItem *items)
{
    char *signature = buttons_signature(items);
    const bool same = shell->panel_signature && strcmp(signature, shell->panel_signature) == 0;
    free(shell->panel_signature);
    shell->panel_signature = signature;
    if (same)
        return;
    if (shell->panel)
        XtDestroyWidget(shell->panel);
    shell->panel = XtVaCreateWidget("panel", xmRowColumnWidgetClass, shell->panel_frame, NULL);
    buttons_fill(shell, shell->panel, items);
    XtManageChild(shell->panel);
    XtVaSetValues(shell->panel_frame, XmNworkWindow, shell->panel, NULL);
    shell->panel_width = items ? widget_wish(shell->panel).width + pixels(shell, 14) : 0;
    shell->arrange(shell);
    buttons_show_state(shell, shell->panel);
}
