/* What the pages of charts and of scenes share: margins, the title and the annotations. */
#ifndef LOBATTO_POSTNEK_PLOTS_PAGE_H
#define LOBATTO_POSTNEK_PLOTS_PAGE_H

#include "postnek/plots/post.h"

enum { PAGE_MARGIN = 10, TITLE_ROOM = 36, AXIS_ROOM = 52, SMALLEST_FRAME = 24 };

/* The title and the time above a frame, and the annotations in it. */
void page_draw_notes(const Post *post, cairo_t *cairo, Box frame, const char *caption, bool timed);

#endif
