#include "gui/shell/picture.h"

#include <math.h>

#include "gui/shell/area.h"

static const double DRAG_THRESHOLD = 4;

void shell_redraw(Shell *shell)
{
    shell->picture->stale = true;
}

void shell_redraw_overlay(Shell *shell)
{
    shell->picture->exposed = true;
}

void shell_picture_size(const Shell *shell, double *width, double *height)
{
    const Box box = area_box(shell->picture);
    *width = box.width;
    *height = box.height;
}

static bool paint_picture(void *context, cairo_t *cairo, double width, double height, Error *error)
{
    const ShellSetup *setup = &((Shell *)context)->setup;
    return setup->paint(setup->context, cairo, width, height, error);
}

static void paint_overlay(void *context, cairo_t *cairo)
{
    const ShellSetup *setup = &((Shell *)context)->setup;
    setup->overlay(setup->context, cairo);
}

static void report(Shell *shell, PointerAction action, double x, double y, unsigned state)
{
    Pointer *pointer = &shell->pointer;
    pointer->action = action;
    pointer->dx = x - pointer->x;
    pointer->dy = y - pointer->y;
    pointer->x = x;
    pointer->y = y;
    pointer->shift = state & ShiftMask;
    pointer->control = state & ControlMask;
    shell->setup.pointer(shell->setup.context, pointer);
}

static void on_button(Shell *shell, const XButtonEvent *event, double x, double y)
{
    Pointer *pointer = &shell->pointer;
    const bool down = event->type == ButtonPress;
    if (down && (event->button == Button4 || event->button == Button5)) {
        const Pointer wheel = {.action = POINTER_WHEEL,
                               .shift = event->state & ShiftMask,
                               .control = event->state & ControlMask,
                               .x = x,
                               .y = y,
                               .dy = event->button == Button4 ? 1 : -1};
        shell->setup.pointer(shell->setup.context, &wheel);
    } else if (down && event->button <= Button3) {
        XmProcessTraversal(shell->picture->widget, XmTRAVERSE_CURRENT);
        pointer->button = (int)event->button;
        pointer->start_x = x;
        pointer->start_y = y;
        shell->dragging = false;
        report(shell, POINTER_PRESS, x, y, event->state);
    } else if (!down && (int)event->button == pointer->button) {
        report(shell, shell->dragging ? POINTER_RELEASE : POINTER_CLICK, x, y, event->state);
        pointer->button = 0;
    }
}

static void on_motion(Shell *shell, const XMotionEvent *event, double x, double y)
{
    const Pointer *pointer = &shell->pointer;
    if (pointer->button == 0) {
        report(shell, POINTER_HOVER, x, y, event->state);
    } else if (shell->dragging ||
               hypot(x - pointer->start_x, y - pointer->start_y) > DRAG_THRESHOLD) {
        shell->dragging = true;
        report(shell, POINTER_DRAG, x, y, event->state);
    }
}

static void on_input(void *context, XEvent *event, double x, double y)
{
    Shell *shell = context;
    if (event->type == KeyPress) {
        KeySym key = NoSymbol;
        XLookupString(&event->xkey, NULL, 0, &key, NULL);
        const char *name = XKeysymToString(key);
        if (name && shell->setup.key && !(event->xkey.state & ControlMask))
            shell->setup.key(shell->setup.context, name);
    } else if (shell->setup.pointer && event->type == MotionNotify) {
        on_motion(shell, &event->xmotion, x, y);
    } else if (shell->setup.pointer && event->type == LeaveNotify) {
        if (shell->pointer.button == 0 && event->xcrossing.mode == NotifyNormal)
            report(shell, POINTER_HOVER, -1, -1, 0);
    } else if (shell->setup.pointer) {
        on_button(shell, &event->xbutton, x, y);
    }
}

void picture_create(Shell *shell)
{
    shell->picture = area_create(shell, shell->frame, "picture", paint_picture, shell);
    shell->picture->overlay = shell->setup.overlay ? paint_overlay : NULL;
    shell->picture->input = on_input;
    XtVaSetValues(shell->picture->widget, XmNtraversalOn, True, NULL);
}
