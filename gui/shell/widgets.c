#include "gui/shell/widgets.h"

#include <Xm/Label.h>
#include <string.h>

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

Widget label_create(Widget parent, const char *name, const char *text)
{
    Widget label = XtVaCreateManagedWidget(name, xmLabelWidgetClass, parent, XmNalignment,
                                           XmALIGNMENT_BEGINNING, XmNshadowThickness, 0, NULL);
    widget_set_text(label, XmNlabelString, text);
    return label;
}

void widget_stack(Widget widget, Widget below)
{
    XtVaSetValues(widget, XmNleftAttachment, XmATTACH_FORM, XmNrightAttachment, XmATTACH_FORM,
                  XmNbottomAttachment, below ? XmATTACH_WIDGET : XmATTACH_FORM, XmNbottomWidget,
                  below, NULL);
}
