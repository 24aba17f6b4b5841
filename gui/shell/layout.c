#include "gui/shell/layout.h"

#include <Xm/Form.h>
#include <Xm/RowColumn.h>
#include <Xm/ScrolledW.h>

#include "base/memory.h"
#include "gui/shell/command_line.h"
#include "gui/shell/menu.h"
#include "gui/shell/messages.h"
#include "gui/shell/picture.h"
#include "gui/shell/slider.h"
#include "gui/shell/widgets.h"

static void hang(Widget widget, Widget above)
{
    XtVaSetValues(widget, XmNleftAttachment, XmATTACH_FORM, XmNrightAttachment, XmATTACH_FORM,
                  XmNtopAttachment, above ? XmATTACH_WIDGET : XmATTACH_FORM, XmNtopWidget, above,
                  NULL);
}

void layout_create(Shell *shell)
{
    Widget form = XtVaCreateWidget("window", xmFormWidgetClass, shell->top, XmNresizePolicy,
                                   XmRESIZE_NONE, XmNwidth, 1180, XmNheight, 860, NULL);
    Widget bar = XmCreateMenuBar(form, "menus", NULL, 0);
    menu_bar_fill(shell, bar, shell->setup.menus);
    XtManageChild(bar);
    hang(bar, NULL);
    shell->tools = XtVaCreateManagedWidget("tools", xmRowColumnWidgetClass, form, XmNorientation,
                                           XmHORIZONTAL, XmNheight, 1, NULL);
    buttons_fill(shell, shell->tools, shell->setup.tools);
    hang(shell->tools, bar);

    Widget command_row = command_row_create(shell, form);
    widget_stack(command_row, NULL);
    shell->messages = messages_create(form);
    widget_stack(XtParent(shell->messages), command_row);
    shell->status = label_create(form, "status", " ");
    XtVaSetValues(shell->status, XmNrecomputeSize, False, NULL);
    widget_stack(shell->status, XtParent(shell->messages));

    shell->panel_frame = XtVaCreateManagedWidget("panelFrame", xmScrolledWindowWidgetClass, form,
                                                 XmNscrollingPolicy, XmAUTOMATIC, NULL);
    slider_create(shell, form);
    shell->picture = picture_create(shell, form);
    Widget middle[] = {shell->panel_frame, shell->picture, shell->slider_row};
    for (int k = 0; k < COUNT_OF(middle); k++) {
        if (middle[k] != shell->slider_row)
            hang(middle[k], shell->tools);
        widget_stack(middle[k], shell->status);
        if (middle[k] != shell->panel_frame)
            XtVaSetValues(middle[k], XmNleftAttachment, XmATTACH_WIDGET, XmNleftWidget,
                          shell->panel_frame, NULL);
    }
    XtVaSetValues(shell->panel_frame, XmNrightAttachment, XmATTACH_OPPOSITE_FORM, NULL);
    shell_set_panel(shell, NULL);
    XtVaSetValues(form, XmNinitialFocus, command_row, NULL);
    XtManageChild(form);
}
