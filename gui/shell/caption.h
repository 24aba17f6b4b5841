/* Plain text in the window's own panes, set by Pango. It is never taken for markup. */
#ifndef LOBATTO_GUI_SHELL_CAPTION_H
#define LOBATTO_GUI_SHELL_CAPTION_H

#include "gui/canvas.h"

typedef struct {
    double size;
    bool bold, fixed; /* `fixed` gives all letters one width */
    int lines;        /* to which it may wrap; what is more ends in an ellipsis. 0 means 1 */
} CaptionStyle;

/* The size of the text within `width`, or with no limit if that is 0. */
Box caption_measure(CaptionStyle style, const char *text, double width);

/* At the left of the box, and half way down it. */
void caption_draw(cairo_t *cairo, CaptionStyle style, const char *text, Box box);

#endif
