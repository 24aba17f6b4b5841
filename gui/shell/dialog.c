#include "gui/shell/dialog.h"

#include <Xm/Form.h>
#include <Xm/PushB.h>
#include <Xm/RowColumn.h>

#include "base/memory.h"
#include "gui/shell/widgets.h"

enum { MESSAGE_COLUMNS = 64 };

void text_break_lines(char *text)
{
    for (int column = 0; *text; text++) {
        if (*text == ' ' && column > MESSAGE_COLUMNS)
            *text = '\n';
        column = *text == '\n' ? 0 : column + 1;
    }
}

void dialog_on_cancel(Widget widget, XtPointer dialog, XtPointer event)
{
    (void)widget, (void)event;
    XtDestroyWidget(XtParent((Widget)dialog));
}

void dialog_make_modal(Widget dialog, const char *title)
{
    XtVaSetValues(XtParent(dialog), XmNdeleteResponse, XmDESTROY, NULL);
    XtVaSetValues(dialog, XmNdialogStyle, XmDIALOG_FULL_APPLICATION_MODAL, XmNshadowThickness, 1,
                  NULL);
    widget_set_text(dialog, XmNdialogTitle, title);
}

Widget dialog_column(Shell *shell, const char *title, Widget *dialog)
{
    Arg settings[] = {{XmNautoUnmanage, False}};
    *dialog = XmCreateFormDialog(shell->top, "dialog", settings, COUNT_OF(settings));
    dialog_make_modal(*dialog, shell->setup.name);
    XtVaSetValues(*dialog, XmNhorizontalSpacing, 12, XmNverticalSpacing, 10, NULL);
    Widget column = XtVaCreateManagedWidget("column", xmRowColumnWidgetClass, *dialog, XmNspacing,
                                            6, XmNtopAttachment, XmATTACH_FORM, XmNbottomAttachment,
                                            XmATTACH_FORM, XmNleftAttachment, XmATTACH_FORM,
                                            XmNrightAttachment, XmATTACH_FORM, NULL);
    label_create(column, "heading", title);
    return column;
}

Widget dialog_button_row(Widget column)
{
    return XtVaCreateManagedWidget("buttons", xmRowColumnWidgetClass, column, XmNorientation,
                                   XmHORIZONTAL, XmNspacing, 8, XmNmarginWidth, 0, NULL);
}

/* With no window manager the keys would go to whatever is under the pointer. */
/* NOLINTNEXTLINE(readability-non-const-parameter): Xt's signature */
static void take_keyboard(Widget frame, XtPointer context, XEvent *event, Boolean *pass_on)
{
    (void)context, (void)pass_on;
    Window focus = None;
    int revert = 0;
    XGetInputFocus(XtDisplay(frame), &focus, &revert);
    if (event->type == MapNotify && focus == PointerRoot)
        XSetInputFocus(XtDisplay(frame), XtWindow(frame), RevertToPointerRoot, CurrentTime);
}

void dialog_show_question(Widget dialog, Widget first, Widget cancel)
{
    XtAddCallback(cancel, XmNactivateCallback, dialog_on_cancel, dialog);
    XtVaSetValues(dialog, XmNdefaultButton, first, XmNcancelButton, cancel, NULL);
    XtAddEventHandler(XtParent(dialog), StructureNotifyMask, False, take_keyboard, NULL);
    XtManageChild(dialog);
    XmProcessTraversal(first, XmTRAVERSE_CURRENT);
}

Widget dialog_button(Widget row, const char *label)
{
    Widget button = XtVaCreateManagedWidget("button", xmPushButtonWidgetClass, row, NULL);
    widget_set_text(button, XmNlabelString, label);
    return button;
}
