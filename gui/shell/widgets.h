/* Labels, and the settings that any widget takes. */
#ifndef LOBATTO_GUI_SHELL_WIDGETS_H
#define LOBATTO_GUI_SHELL_WIDGETS_H

#include "gui/shell/state.h"

/* `name` selects its resources. */
Widget label_create(Widget parent, const char *name, const char *text);
void widget_set_text(Widget widget, const char *resource, const char *text);
void widget_set_colour(Widget widget, const char *resource, const char *colour);

/* Stretches a widget across its form, and sets it on top of `below` or of the form's bottom. */
void widget_stack(Widget widget, Widget below);

#endif
