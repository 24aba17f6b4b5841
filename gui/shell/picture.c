#include "gui/shell/picture.h"

#include <Xm/DrawingA.h>
#include <cairo-xlib.h>
#include <math.h>

#include "gui/shell/messages.h"

static const double DRAG_THRESHOLD = 4; /* pixels */

void shell_redraw(Shell *shell)
{
    shell->picture_stale = shell->screen_stale = true;
}

void shell_redraw_overlay(Shell *shell)
{
    shell->screen_stale = true;
}

void shell_picture_size(const Shell *shell, double *width, double *height)
{
    Dimension across = 0, down = 0;
    XtVaGetValues(shell->picture, XmNwidth, &across, XmNheight, &down, NULL);
    *width = across;
    *height = down;
}

/* What keeps the picture from being drawn is shown in its place. */
static bool paint_or_explain(void *context, cairo_t *cairo, double width, double height,
                             Error *error)
{
    Shell *shell = context;
    if (shell->setup.paint(shell->setup.context, cairo, width, height, error))
        return true;
    cairo_reset_clip(cairo);
    canvas_colour(cairo, COLOUR_PAPER);
    cairo_paint(cairo);
    canvas_colour(cairo, COLOUR_MUTED);
    cairo_set_font_size(cairo, 14);
    cairo_set_font_size(cairo,
                        14 * fmin(1, 0.95 * width / canvas_text_width(cairo, error->message)));
    canvas_text(cairo, width / 2, height / 2, 0.5, 0.5, error->message);
    return true;
}

static void show(Shell *shell, int width, int height)
{
    Widget area = shell->picture;
    cairo_surface_t *screen = cairo_xlib_surface_create(
        XtDisplay(area), XtWindow(area), DefaultVisualOfScreen(XtScreen(area)), width, height);
    cairo_t *cairo = cairo_create(screen);
    cairo_push_group(cairo);
    cairo_set_source_surface(cairo, shell->kept, 0, 0);
    cairo_paint(cairo);
    canvas_colour(cairo, COLOUR_ACCENT);
    cairo_set_line_width(cairo, 1.5);
    if (shell->setup.overlay)
        shell->setup.overlay(shell->setup.context, cairo);
    cairo_pop_group_to_source(cairo);
    cairo_paint(cairo);
    cairo_destroy(cairo);
    cairo_surface_destroy(screen);
    XFlush(XtDisplay(area));
}

void picture_update(Shell *shell)
{
    if (!shell->screen_stale)
        return;
    double width = 0, height = 0;
    shell_picture_size(shell, &width, &height);
    const bool repaint = shell->picture_stale || !shell->kept;
    shell->picture_stale = shell->screen_stale = false;
    if (repaint) {
        Error error;
        cairo_surface_destroy(shell->kept);
        shell->kept = cairo_image_surface_create(CAIRO_FORMAT_RGB24, (int)width, (int)height);
        if (!canvas_paint(shell->kept, width, height, paint_or_explain, shell, &error))
            shell_say(shell, error.message);
    }
    show(shell, (int)width, (int)height);
}

static void on_expose(Widget area, XtPointer shell, XtPointer event)
{
    (void)area, (void)event;
    shell_redraw_overlay(shell);
}

static void on_resize(Widget area, XtPointer shell, XtPointer event)
{
    (void)area, (void)event;
    shell_redraw(shell);
}

static void report(Shell *shell, PointerAction action, int x, int y, unsigned state)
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

static void on_button(Shell *shell, const XButtonEvent *event)
{
    Pointer *pointer = &shell->pointer;
    const bool down = event->type == ButtonPress;
    if (down && (event->button == Button4 || event->button == Button5)) {
        const Pointer wheel = {.action = POINTER_WHEEL,
                               .shift = event->state & ShiftMask,
                               .control = event->state & ControlMask,
                               .x = event->x,
                               .y = event->y,
                               .dy = event->button == Button4 ? 1 : -1};
        shell->setup.pointer(shell->setup.context, &wheel);
    } else if (down && event->button <= Button3) {
        XmProcessTraversal(shell->picture, XmTRAVERSE_CURRENT);
        pointer->button = (int)event->button;
        pointer->start_x = event->x;
        pointer->start_y = event->y;
        shell->dragging = false;
        report(shell, POINTER_PRESS, event->x, event->y, event->state);
    } else if (!down && (int)event->button == pointer->button) {
        report(shell, shell->dragging ? POINTER_RELEASE : POINTER_CLICK, event->x, event->y,
               event->state);
        pointer->button = 0;
    }
}

static void on_motion(Shell *shell, const XMotionEvent *event)
{
    const Pointer *pointer = &shell->pointer;
    if (pointer->button == 0) {
        report(shell, POINTER_HOVER, event->x, event->y, event->state);
    } else if (shell->dragging ||
               hypot(event->x - pointer->start_x, event->y - pointer->start_y) > DRAG_THRESHOLD) {
        shell->dragging = true;
        report(shell, POINTER_DRAG, event->x, event->y, event->state);
    }
}

static void on_input(Widget area, XtPointer context, XEvent *event, Boolean *pass_on)
{
    (void)area;
    Shell *shell = context;
    *pass_on = False;
    if (event->type == KeyPress) {
        const char *name =
            XKeysymToString(XLookupKeysym(&event->xkey, event->xkey.state & ShiftMask ? 1 : 0));
        if (name && shell->setup.key)
            shell->setup.key(shell->setup.context, name);
    } else if (shell->setup.pointer && event->type == MotionNotify) {
        on_motion(shell, &event->xmotion);
    } else if (shell->setup.pointer) {
        on_button(shell, &event->xbutton);
    }
}

Widget picture_create(Shell *shell, Widget parent)
{
    Widget area = XtVaCreateManagedWidget("picture", xmDrawingAreaWidgetClass, parent,
                                          XmNshadowThickness, 0, NULL);
    XtAddCallback(area, XmNexposeCallback, on_expose, shell);
    XtAddCallback(area, XmNresizeCallback, on_resize, shell);
    XtAddEventHandler(area, ButtonPressMask | ButtonReleaseMask | PointerMotionMask | KeyPressMask,
                      False, on_input, shell);
    return area;
}
