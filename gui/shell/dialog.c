#include "gui/shell/dialog.h"

#include <Xm/BulletinB.h>
#include <Xm/PushB.h>

#include "base/memory.h"
#include "gui/shell/widgets.h"

static void unlink_dialog(Dialog *dialog)
{
    for (Dialog **link = &dialog->shell->dialog; *link; link = &(*link)->below)
        if (*link == dialog) {
            *link = dialog->below;
            return;
        }
}

void dialog_close(Dialog *dialog)
{
    unlink_dialog(dialog);
    XtDestroyWidget(XtParent(dialog->board));
}

void dialog_on_cancel(Widget widget, XtPointer dialog, XtPointer event)
{
    (void)widget, (void)event;
    dialog_close(dialog);
}

static void on_destroyed(Widget widget, XtPointer dialog, XtPointer event)
{
    (void)widget, (void)event;
    unlink_dialog(dialog);
    free(dialog);
}

/* With no window manager the keys would stay where they were, or go to what is under the pointer.
 */
/* NOLINTNEXTLINE(readability-non-const-parameter): Xt's signature */
static void take_keyboard(Widget board, XtPointer context, XEvent *event, Boolean *pass_on)
{
    (void)event, (void)pass_on;
    Display *display = XtDisplay(board);
    Window focus = None;
    int revert = 0;
    XGetInputFocus(display, &focus, &revert);
    if (focus == PointerRoot || focus == None || XtWindowToWidget(display, focus))
        XSetInputFocus(display, XtWindow(XtParent(board)), RevertToPointerRoot, CurrentTime);
    XtRemoveEventHandler(board, VisibilityChangeMask, False, take_keyboard, context);
}

Dialog *dialog_adopt(Shell *shell, Widget board, const char *title)
{
    Dialog *dialog = NEW(Dialog);
    *dialog = (Dialog){shell, board, NULL, shell->dialog};
    shell->dialog = dialog;
    XtVaSetValues(XtParent(board), XmNdeleteResponse, XmDESTROY, XmNallowShellResize, True, NULL);
    XtVaSetValues(board, XmNdialogStyle, XmDIALOG_FULL_APPLICATION_MODAL, XmNshadowThickness,
                  pixels(shell, 1), XmNdefaultPosition, False, NULL);
    widget_set_text(board, XmNdialogTitle, title);
    XtAddCallback(board, XmNdestroyCallback, on_destroyed, dialog);
    XtAddEventHandler(board, VisibilityChangeMask, False, take_keyboard, NULL);
    return dialog;
}

Dialog *dialog_create(Shell *shell)
{
    Arg settings[] = {{XmNautoUnmanage, False},
                      {XmNresizePolicy, XmRESIZE_NONE},
                      {XmNnoResize, True},
                      {XmNmarginWidth, 0},
                      {XmNmarginHeight, 0}};
    Widget board = XmCreateBulletinBoardDialog(shell->top, "dialog", settings, COUNT_OF(settings));
    return dialog_adopt(shell, board, shell->setup.name);
}

Widget dialog_button(Dialog *dialog, const char *name, const char *label)
{
    if (!dialog->buttons)
        dialog->buttons = board_create(dialog->board, "buttons");
    Widget button = XtVaCreateManagedWidget(name, xmPushButtonWidgetClass, dialog->buttons,
                                            XmNnavigationType, XmTAB_GROUP, NULL);
    widget_set_text(button, XmNlabelString, label);
    return button;
}

Place dialog_place_buttons(Dialog *dialog, Place room)
{
    Place taken =
        board_flow(dialog->buttons, (Place){0, 0, room.width, 0}, pixels(dialog->shell, 6));
    taken.x = room.x;
    taken.y = room.y;
    widget_place(dialog->buttons, taken);
    return taken;
}

static void put(Dialog *dialog, Place place)
{
    const Place room = dialog->shell->room;
    place.width = clamped(place.width, 1, room.width);
    place.height = clamped(place.height, 1, room.height);
    XtVaSetValues(dialog->board, XmNx, clamped(place.x, room.x, room.x + room.width - place.width),
                  XmNy, clamped(place.y, room.y, room.y + room.height - place.height), XmNwidth,
                  place.width, XmNheight, place.height, NULL);
}

void dialog_show(Dialog *dialog, int width, int height, bool aside)
{
    const Shell *shell = dialog->shell;
    const Place window = widget_on_screen(shell->frame), tools = widget_on_screen(shell->tools);
    Place place = {window.x + (window.width - width) / 2, window.y + (window.height - height) / 3,
                   width, height};
    if (aside) {
        place.x = window.x + shell->panel_width - width;
        place.y = tools.y + tools.height;
    }
    put(dialog, place);
    XtManageChild(dialog->board);
}

void dialog_set_height(Dialog *dialog, int height)
{
    Place place = widget_on_screen(dialog->board);
    const Place room = dialog->shell->room;
    place.height = height;
    if (place.y + height > room.y + room.height)
        put(dialog, place);
    else
        XtVaSetValues(dialog->board, XmNheight, height, NULL);
}

void dialog_show_question(Dialog *dialog, const char *question)
{
    const Shell *shell = dialog->shell;
    const int margin = pixels(shell, DIALOG_MARGIN), width = pixels(shell, 400);
    XtAddCallback(dialog_button(dialog, "button", "Cancel"), XmNactivateCallback, dialog_on_cancel,
                  dialog);
    Widget label = label_create(dialog->board, "title", " ");
    const int height = label_wrap(label, question, width);
    widget_place(label, (Place){margin, margin, width, height});
    const Place row = dialog_place_buttons(dialog, (Place){margin, height + 2 * margin, width, 0});
    dialog_show(dialog, width + 2 * margin, row.y + row.height + margin, false);
    int count = 0;
    XmProcessTraversal(widget_children(dialog->buttons, &count)[0], XmTRAVERSE_CURRENT);
}
