#include "gui/shell/area.h"

#include <Xm/ScrollBar.h>
#include <cairo-xlib.h>
#include <math.h>

#include "base/memory.h"
#include "gui/shell/caption.h"
#include "gui/shell/widgets.h"

static const double BAR_WIDTH = 11, WHEEL_STEP = 45;

Box area_box(const Area *area)
{
    const Place place = widget_place_now(area->widget);
    return (Box){0, 0, place.width / area->shell->scale, place.height / area->shell->scale};
}

/* What keeps it from being drawn is shown in its place. */
static bool paint_or_explain(void *context, cairo_t *cairo, double width, double height,
                             Error *error)
{
    const Area *area = context;
    cairo_matrix_t plain;
    cairo_get_matrix(cairo, &plain);
    if (area->paint(area->context, cairo, width, height, error))
        return true;
    cairo_set_matrix(cairo, &plain);
    cairo_reset_clip(cairo);
    canvas_colour(cairo, COLOUR_PAPER);
    cairo_paint(cairo);
    canvas_colour(cairo, COLOUR_MUTED);
    const CaptionStyle style = {.size = 14, .lines = 12};
    const Box box = caption_measure(style, error->message, 0.9 * width);
    caption_draw(cairo, style, error->message,
                 (Box){(width - box.width) / 2, 0, 0.9 * width, height});
    return true;
}

static void repaint(Area *area, cairo_surface_t *screen, Place size)
{
    const double scale = area->shell->scale;
    Error error;
    cairo_surface_t *image =
        cairo_image_surface_create(CAIRO_FORMAT_RGB24, size.width, size.height);
    cairo_surface_set_device_scale(image, scale, scale);
    if (!canvas_paint(image, size.width / scale, size.height / scale, paint_or_explain, area,
                      &error) &&
        area == area->shell->picture)
        interpreter_say(area->shell->interpreter, "Error: %s", error.message);
    cairo_surface_set_device_scale(image, 1, 1);
    cairo_surface_destroy(area->kept);
    area->kept = cairo_surface_create_similar(screen, CAIRO_CONTENT_COLOR, size.width, size.height);
    cairo_t *cairo = cairo_create(area->kept);
    cairo_set_source_surface(cairo, image, 0, 0);
    cairo_paint(cairo);
    cairo_destroy(cairo);
    cairo_surface_destroy(image);
    cairo_surface_set_device_scale(area->kept, scale, scale);
}

static void update(Area *area)
{
    Widget widget = area->widget;
    const Place size = widget_place_now(widget);
    cairo_surface_t *screen =
        cairo_xlib_surface_create(XtDisplay(widget), XtWindow(widget),
                                  DefaultVisualOfScreen(XtScreen(widget)), size.width, size.height);
    const bool stale = area->stale || !area->kept;
    area->stale = area->exposed = false;
    if (stale)
        repaint(area, screen, size);
    cairo_surface_set_device_scale(screen, area->shell->scale, area->shell->scale);
    cairo_t *cairo = cairo_create(screen);
    cairo_set_source_surface(cairo, area->kept, 0, 0);
    if (area->overlay) {
        cairo_push_group(cairo);
        cairo_paint(cairo);
        canvas_colour(cairo, COLOUR_ACCENT);
        cairo_set_line_width(cairo, 1.5);
        area->overlay(area->context, cairo);
        cairo_pop_group_to_source(cairo);
    }
    cairo_paint(cairo);
    cairo_destroy(cairo);
    cairo_surface_destroy(screen);
    XFlush(XtDisplay(widget));
}

void areas_update(Shell *shell)
{
    for (Area *area = shell->areas; area; area = area->next)
        if (area->is_shown && (area->stale || area->exposed))
            update(area);
}

static void on_expose(Widget widget, XtPointer area, XtPointer event)
{
    (void)widget, (void)event;
    ((Area *)area)->exposed = true;
}

static void on_resize(Widget widget, XtPointer area, XtPointer event)
{
    (void)widget, (void)event;
    ((Area *)area)->stale = true;
}

static void on_input(Widget widget, XtPointer context, XEvent *event, Boolean *pass_on)
{
    (void)widget;
    Area *area = context;
    *pass_on = False;
    const unsigned button = event->type == ButtonPress ? event->xbutton.button : 0;
    if (area->bar && (button == Button4 || button == Button5))
        area_scroll(area, area->content,
                    area->scroll + (button == Button4 ? -WHEEL_STEP : WHEEL_STEP));
    else if (area->input) /* all these events begin alike */
        area->input(area->context, event, event->xbutton.x / area->shell->scale,
                    event->xbutton.y / area->shell->scale);
}

Area *area_create(Shell *shell, Widget parent, const char *name, Painter paint, void *context)
{
    Area *area = NEW(Area);
    *area = (Area){.shell = shell,
                   .widget = board_create(parent, name),
                   .paint = paint,
                   .context = context,
                   .next = shell->areas};
    shell->areas = area;
    XtVaSetValues(area->widget, XmNtraversalOn, False, NULL);
    XtAddCallback(area->widget, XmNexposeCallback, on_expose, area);
    XtAddCallback(area->widget, XmNresizeCallback, on_resize, area);
    XtAddEventHandler(area->widget,
                      ButtonPressMask | ButtonReleaseMask | PointerMotionMask | LeaveWindowMask |
                          KeyPressMask,
                      False, on_input, area);
    return area;
}

void areas_destroy(Shell *shell)
{
    while (shell->areas) {
        Area *next = shell->areas->next;
        cairo_surface_destroy(shell->areas->kept);
        free(shell->areas);
        shell->areas = next;
    }
}

void area_scroll(Area *area, double content, double scroll)
{
    const double height = area_box(area).height;
    area->content = content;
    area->scroll = round(fmax(0, fmin(scroll, content - height)));
    area->stale = true;
    const int shown = larger(1, (int)height);
    XtVaSetValues(area->bar, XmNmaximum, larger((int)area->scroll + shown, (int)content),
                  XmNsliderSize, shown, XmNvalue, (int)area->scroll, XmNpageIncrement, shown, NULL);
    XtSetMappedWhenManaged(area->bar, (Boolean)(content > height + 1 && area->is_shown));
}

static void on_scroll(Widget bar, XtPointer context, XtPointer event)
{
    (void)bar;
    Area *area = context;
    area->scroll = ((XmScrollBarCallbackStruct *)event)->value;
    area->stale = true;
}

void area_add_scroll_bar(Area *area)
{
    area->bar = XtVaCreateManagedWidget("bar", xmScrollBarWidgetClass, XtParent(area->widget),
                                        XmNtraversalOn, False, XmNincrement, (int)WHEEL_STEP, NULL);
    XtAddCallback(area->bar, XmNvalueChangedCallback, on_scroll, area);
    XtAddCallback(area->bar, XmNdragCallback, on_scroll, area);
}

void area_place(Area *area, Place place)
{
    const int bar = area->bar ? pixels(area->shell, BAR_WIDTH) : 0;
    place.width -= bar;
    area->is_shown = place.width > 0 && place.height > 0;
    widget_place(area->widget, place);
    if (!area->bar)
        return;
    widget_place(area->bar, (Place){place.x + place.width, place.y, bar, place.height});
    area_scroll(area, area->content, area->scroll);
}
