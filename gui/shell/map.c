#include "gui/shell/map.h"

#include <X11/IntrinsicP.h>
#include <Xm/Label.h>
#include <Xm/LabelG.h>
#include <Xm/TextF.h>
#include <string.h>

#include "base/memory.h"
#include "base/safe_file.h"
#include "gui/shell/banner.h"
#include "gui/shell/list.h"
#include "gui/shell/reader.h"
#include "gui/shell/text_pane.h"
#include "gui/shell/widgets.h"

static char *text_of(Widget widget)
{
    if (XmIsTextField(widget))
        return field_text(widget);
    if (!XmIsLabel(widget) && !XmIsLabelGadget(widget))
        return NULL;
    XmString label = NULL;
    XtVaGetValues(widget, XmNlabelString, &label, NULL);
    char *text = motif_string_text(label);
    XmStringFree(label);
    return text;
}

/* Only a shell and its child cost a question to the server. */
static bool is_visible(Widget widget, bool parent_is)
{
    XWindowAttributes attributes;
    if (!XtIsRectObj(widget) || !XtIsRealized(widget))
        return false;
    if (!XtIsShell(widget) && !XtIsShell(XtParent(widget)))
        return parent_is && XtIsManaged(widget) &&
               (!XtIsWidget(widget) || widget->core.mapped_when_managed);
    return XGetWindowAttributes(XtDisplay(widget), XtWindow(widget), &attributes) &&
           attributes.map_state == IsViewable;
}

static void list_widget(FILE *out, Widget widget, bool parent_visible)
{
    if (widget->core.being_destroyed)
        return;
    const bool visible = is_visible(widget, parent_visible);
    if (visible) {
        Position x = 0, y = 0;
        XtTranslateCoords(widget, 0, 0, &x, &y);
        char *text = text_of(widget);
        fprintf(out, "widget\t%s\t%d\t%d\t%d\t%d\t%s\n", XtName(widget), x, y, widget->core.width,
                widget->core.height, text ? text : "");
        if (text && !XtIsSensitive(widget))
            fprintf(out, "greyed\t%s\n", text);
        free(text);
    }
    int count = 0;
    WidgetList children = widget_children(widget, &count);
    for (int k = 0; k < count; k++)
        list_widget(out, children[k], visible);
    for (Cardinal k = 0; XtIsWidget(widget) && k < widget->core.num_popups; k++)
        list_widget(out, widget->core.popup_list[k], visible);
}

static void list_lines(FILE *out, const char *kind, const TextPane *pane)
{
    const char *line = NULL;
    for (int k = 0; (line = text_pane_line(pane, k)); k++)
        if (*line)
            fprintf(out, "%s\t%s\n", kind, line);
}

void window_map_write(Shell *shell, const char *path)
{
    char *map = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&map, &size);
    if (!out)
        return;
    list_widget(out, shell->top, true);
    fprintf(out, "scale\t%g\n", shell->scale);
    list_map(shell->list, out);
    banner_map(shell->banner, out);
    list_lines(out, "message", shell->messages);
    list_lines(out, "reader", reader_text(shell->reader));
    fclose(out);
    Error error;
    SafeFile *file =
        shell->map && strcmp(map, shell->map) == 0 ? NULL : safe_file_create(path, &error);
    if (file) {
        fputs(map, safe_file_stream(file));
        safe_file_commit(file, &error);
    }
    free(shell->map);
    shell->map = map;
}
