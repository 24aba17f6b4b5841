/* Text that is wrapped to a column. */
#ifndef LOBATTO_PRENEK_WINDOW_PARAGRAPH_H
#define LOBATTO_PRENEK_WINDOW_PARAGRAPH_H

#include "base/string_list.h"
#include "gui/canvas.h"

/* At the current font size. A word that is too long has a line to itself. */
StringList paragraph_wrap(cairo_t *cairo, const char *text, double width);

/* (x, y) is the top left corner. */
void paragraph_draw(cairo_t *cairo, const StringList *lines, double x, double y, double pitch);

/* Both in one. Returns the height. */
double paragraph_paint(cairo_t *cairo, const char *text, Box place, double pitch);

#endif
