#include "gui/shell/widgets.h"

#include <Xm/DrawingA.h>
#include <Xm/Label.h>
#include <Xm/TextF.h>
#include <Xm/XmP.h>
#include <string.h>

#include "base/memory.h"
#include "gui/append.h"

void widget_set_text(Widget widget, const char *resource, const char *text)
{
    XmString string = XmStringCreateLocalized((char *)text);
    XtVaSetValues(widget, resource, string, NULL);
    XmStringFree(string);
}

void widget_set_colour(Widget widget, const char *resource, const char *colour)
{
    XtVaSetValues(widget, XtVaTypedArg, resource, XmRString, colour, (int)strlen(colour) + 1, NULL);
}

char *motif_string_text(XmString string)
{
    char *theirs =
        XmStringUnparse(string, NULL, XmCHARSET_TEXT, XmCHARSET_TEXT, NULL, 0, XmOUTPUT_ALL);
    char *text = string_copy(theirs ? theirs : "");
    XtFree(theirs);
    return text;
}

Widget label_create(Widget parent, const char *name, const char *text)
{
    Widget label = XtVaCreateManagedWidget(name, xmLabelWidgetClass, parent, XmNalignment,
                                           XmALIGNMENT_BEGINNING, XmNshadowThickness, 0, NULL);
    widget_set_text(label, XmNlabelString, text);
    return label;
}

static Place text_extent(XmRenderTable fonts, const char *text, size_t length)
{
    char *part = string_format("%.*s", (int)length, text);
    XmString string = XmStringCreateLocalized(part);
    Dimension width = 0, height = 0;
    XmStringExtent(fonts, string, &width, &height);
    XmStringFree(string);
    free(part);
    return (Place){0, 0, width, height};
}

/* The bytes of `text` that go on one line: whole words if any fits, and at least a character. */
static size_t line_length(XmRenderTable fonts, const char *text, int width)
{
    const size_t whole = strcspn(text, "\n");
    size_t fits = 0;
    while (fits < whole) {
        const size_t word = fits + strspn(text + fits, " "),
                     end = word + strcspn(text + word, " \n");
        if (text_extent(fonts, text, end).width > width)
            break;
        fits = end;
    }
    if (fits > 0 || whole == 0)
        return fits + strspn(text + fits, " ");
    for (const char *at = text; at < text + whole; fits = (size_t)(at - text)) {
        text_next_character(&at);
        if (fits > 0 && text_extent(fonts, text, (size_t)(at - text)).width > width)
            break;
    }
    return fits;
}

int label_wrap(Widget label, const char *text, int width)
{
    XmRenderTable fonts = NULL;
    Dimension across = 0, down = 0;
    XtVaGetValues(label, XmNrenderTable, &fonts, XmNmarginWidth, &across, XmNmarginHeight, &down,
                  NULL);
    char *lines = string_copy("");
    while (*text) {
        const size_t length = line_length(fonts, text, width - 2 * across);
        string_append(&lines, "%s%.*s", *lines ? "\n" : "", (int)length, text);
        text += length + (text[length] == '\n');
    }
    widget_set_text(label, XmNlabelString, lines);
    const int height = text_extent(fonts, lines, strlen(lines)).height + 2 * down;
    free(lines);
    return height;
}

/* Tabs and line ends that are pasted become blanks. A control key alone changes nothing. */
static void on_field_edit(Widget field, XtPointer context, XtPointer event)
{
    (void)field, (void)context;
    XmTextVerifyCallbackStruct *edit = event;
    XmTextBlock text = edit->text;
    for (int k = 0; text->ptr && k < text->length; k++)
        if ((unsigned char)text->ptr[k] < ' ' || text->ptr[k] == 127) {
            text->ptr[k] = ' ';
            edit->doit = (Boolean)(text->length > 1);
        }
}

void field_prepare(Widget field)
{
    XtAddCallback(field, XmNmodifyVerifyCallback, on_field_edit, NULL);
    XtOverrideTranslations(field, XtParseTranslationTable("Ctrl<Key>a: select-all()\n"
                                                          "Ctrl<Key>c: copy-clipboard()\n"
                                                          "Ctrl<Key>x: cut-clipboard()\n"
                                                          "Ctrl<Key>v: paste-clipboard()"));
}

Widget field_create(Widget parent, const char *name)
{
    Widget field = XtVaCreateManagedWidget(name, xmTextFieldWidgetClass, parent, NULL);
    field_prepare(field);
    return field;
}

char *field_text(Widget field)
{
    char *theirs = XmTextFieldGetString(field), *text = string_copy(theirs);
    XtFree(theirs);
    return text;
}

Widget board_create(Widget parent, const char *name)
{
    return XtVaCreateManagedWidget(name, xmDrawingAreaWidgetClass, parent, XmNresizePolicy,
                                   XmRESIZE_NONE, XmNmarginWidth, 0, XmNmarginHeight, 0, XmNwidth,
                                   1, XmNheight, 1, NULL);
}

WidgetList widget_children(Widget parent, int *count)
{
    *count = XtIsComposite(parent) ? (int)((CompositeWidget)parent)->composite.num_children : 0;
    return *count > 0 ? ((CompositeWidget)parent)->composite.children : NULL;
}

Place board_flow(Widget board, Place place, int gap)
{
    int count = 0, x = 0, y = 0, row_height = 0, widest = 0;
    WidgetList children = widget_children(board, &count);
    for (int k = 0; k < count; k++)
        if (XtIsManaged(children[k]))
            row_height = larger(row_height, widget_wish(children[k]).height);
    for (int k = 0; k < count; k++) {
        if (!XtIsManaged(children[k]))
            continue;
        const int width = widget_wish(children[k]).width;
        if (x > 0 && x + width > place.width) {
            x = 0;
            y += row_height + gap;
        }
        widget_place(children[k], (Place){place.x + x, place.y + y, width, row_height});
        widest = larger(widest, x + width);
        x += width + gap;
    }
    return (Place){place.x, place.y, widest, y + row_height};
}

void widget_place(Widget widget, Place place)
{
    const bool shown = place.width > 0 && place.height > 0;
    if (shown)
        XmeConfigureObject(widget, (Position)place.x, (Position)place.y, (Dimension)place.width,
                           (Dimension)place.height, 0);
    XtSetMappedWhenManaged(widget, (Boolean)shown);
}

Place widget_place_now(Widget widget)
{
    return (Place){XtX(widget), XtY(widget), XtWidth(widget), XtHeight(widget)};
}

Place widget_on_screen(Widget widget)
{
    Position x = 0, y = 0;
    XtTranslateCoords(widget, 0, 0, &x, &y);
    return (Place){x, y, XtWidth(widget), XtHeight(widget)};
}

Place widget_wish(Widget widget)
{
    XtWidgetGeometry wish = {0};
    XtQueryGeometry(widget, NULL, &wish);
    return (Place){0, 0, wish.width, wish.height};
}
