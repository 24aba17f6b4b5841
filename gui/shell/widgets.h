/* Labels, fields and boards, and the settings that any widget takes. */
#ifndef LOBATTO_GUI_SHELL_WIDGETS_H
#define LOBATTO_GUI_SHELL_WIDGETS_H

#include "gui/shell/state.h"

/* `name` selects its resources. */
Widget label_create(Widget parent, const char *name, const char *text);

/* Breaks the text at blanks to fit `width`. Returns the height that the label then needs. */
int label_wrap(Widget label, const char *text, int width);

/* A line of text that takes no control characters, and has the usual keys for the clipboard. */
Widget field_create(Widget parent, const char *name);
void field_prepare(Widget field);
char *field_text(Widget field); /* the caller frees it */

/* A parent whose children are placed by widget_place(). */
Widget board_create(Widget parent, const char *name);

/* Sets a board's children in rows that wrap at the width of `place`, whose height is ignored.
 * Returns the width and height that they take. */
Place board_flow(Widget board, Place place, int gap);

/* An empty place hides the widget. */
void widget_place(Widget widget, Place place);
Place widget_place_now(Widget widget);
Place widget_on_screen(Widget widget);

/* The size that it would like. */
Place widget_wish(Widget widget);

/* Returns [count], valid until a child is added or removed. */
WidgetList widget_children(Widget parent, int *count);

void widget_set_text(Widget widget, const char *resource, const char *text);
void widget_set_colour(Widget widget, const char *resource, const char *colour);

/* The caller frees it. */
char *motif_string_text(XmString string);

#endif
