#include "gui/shell/keys.h"

#include <X11/IntrinsicP.h>
#include <X11/ShellP.h>
#include <X11/keysym.h>
#include <Xm/GrabShell.h>
#include <Xm/MenuShell.h>
#include <Xm/ScrollBar.h>
#include <Xm/ScrolledW.h>

#include "gui/shell/action.h"
#include "gui/shell/area.h"
#include "gui/shell/clipboard.h"
#include "gui/shell/dialog.h"
#include "gui/shell/reader.h"
#include "gui/shell/text_pane.h"
#include "gui/shell/widgets.h"

static const double WHEEL_STEP = 80;

/* Xt gives a dispatcher no context, so the shell is kept with the display. */
static XContext dispatch_key(void)
{
    return XStringToContext("LobattoKeys");
}

static bool menu_is_open(Widget widget)
{
    if ((XmIsMenuShell(widget) || XmIsGrabShell(widget)) && ((ShellWidget)widget)->shell.popped_up)
        return true;
    int count = 0;
    WidgetList children = widget_children(widget, &count);
    for (int k = 0; k < count; k++)
        if (XtIsWidget(children[k]) && menu_is_open(children[k]))
            return true;
    for (Cardinal k = 0; k < widget->core.num_popups; k++)
        if (menu_is_open(widget->core.popup_list[k]))
            return true;
    return false;
}

static bool key_in_dialog(Dialog *dialog, KeySym key)
{
    if (key == XK_Escape) {
        dialog_close(dialog);
        return true;
    }
    if (key != XK_Return || !dialog->buttons)
        return false;
    int count = 0;
    Widget focus = XmGetFocusWidget(dialog->board);
    if (!focus || XtParent(focus) != dialog->buttons)
        focus = widget_children(dialog->buttons, &count)[0];
    XtCallCallbacks(focus, XmNactivateCallback, NULL);
    return true;
}

static bool key_in_window(Shell *shell, KeySym key, unsigned state)
{
    const bool control = state & ControlMask;
    const char *name = XKeysymToString(key);
    const Phrase pressed = phrase_format("%s%s%s", control ? "Ctrl+" : "",
                                         state & ShiftMask ? "Shift+" : "", name ? name : "");
    for (int k = 0; k < shell->shortcut_count; k++) {
        const Action *action = action_of(shell->shortcuts[k]);
        if (!text_equal(action->key, pressed.text))
            continue;
        if (action_is_enabled(action))
            shell_ask(shell, action->label, action->command);
        return true;
    }
    if ((key == XK_Prior || key == XK_Next) &&
        XmGetFocusWidget(shell->frame) != shell->picture->widget) {
        const bool reads = reader_page(shell->reader) != READER_CLOSED;
        text_pane_turn(reads ? reader_text(shell->reader) : shell->messages,
                       key == XK_Next ? 1 : -1);
        return true;
    }
    if (key == XK_Escape && shell->setup.key)
        shell->setup.key(shell->setup.context, "Escape");
    return key == XK_Escape || (control && key == XK_c && clipboard_copy(shell));
}

static bool take_key(Shell *shell, XKeyEvent *event)
{
    if (menu_is_open(shell->top))
        return false;
    KeySym key = XLookupKeysym(event, 0);
    if (key == XK_KP_Enter || key == XK_Linefeed) {
        key = XK_Return;
        event->keycode = XKeysymToKeycode(event->display, key);
    }
    return shell->dialog ? key_in_dialog(shell->dialog, key)
                         : key_in_window(shell, key, event->state);
}

/* The bar of the scrolled window that holds the widget, unless a dialog has that locked. */
static Widget scroll_bar_for(const Shell *shell, Widget widget)
{
    Widget bar = NULL;
    for (; widget && !XtIsShell(widget); widget = XtParent(widget))
        if (!bar && XmIsScrolledWindow(widget))
            XtVaGetValues(widget, XmNverticalScrollBar, &bar, NULL);
    const bool locked = widget != (shell->dialog ? XtParent(shell->dialog->board) : shell->top);
    return bar && !locked && XtIsManaged(bar) ? bar : NULL;
}

static bool take_wheel(const Shell *shell, const XButtonEvent *event)
{
    const int turn = (event->button == Button5) - (event->button == Button4);
    Widget bar =
        turn ? scroll_bar_for(shell, XtWindowToWidget(event->display, event->window)) : NULL;
    unsigned char policy = 0;
    if (bar)
        XtVaGetValues(XtParent(bar), XmNscrollingPolicy, &policy, NULL);
    if (!bar || policy != XmAUTOMATIC)
        return false;
    int value = 0, shown = 0, whole = 0;
    XtVaGetValues(bar, XmNvalue, &value, XmNsliderSize, &shown, XmNmaximum, &whole, NULL);
    XmScrollBarSetValues(bar, clamped(value + turn * pixels(shell, WHEEL_STEP), 0, whole - shown),
                         0, 0, 0, True);
    return true;
}

static Boolean dispatch(XEvent *event)
{
    Display *display = event->xany.display;
    XPointer found = NULL;
    if (XFindContext(display, DefaultRootWindow(display), dispatch_key(), &found) != 0)
        return False;
    Shell *shell = (Shell *)found;
    if (shell->quitting) /* Motif hands on waiting keys while it destroys the widgets */
        return True;
    const bool taken = event->type == KeyPress ? take_key(shell, &event->xkey)
                                               : take_wheel(shell, &event->xbutton);
    return (Boolean)(taken || shell->usual_dispatcher(event));
}

void keys_install(Shell *shell)
{
    Display *display = XtDisplay(shell->top);
    XSaveContext(display, DefaultRootWindow(display), dispatch_key(), (XPointer)shell);
    shell->usual_dispatcher = XtSetEventDispatcher(display, KeyPress, dispatch);
    XtSetEventDispatcher(display, ButtonPress, dispatch);
}
