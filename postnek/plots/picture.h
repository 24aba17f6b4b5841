/* The whole picture of the plot: a chart, or a scene in space. */
#ifndef LOBATTO_POSTNEK_PLOTS_PICTURE_H
#define LOBATTO_POSTNEK_PLOTS_PICTURE_H

#include "postnek/plots/post.h"

enum { PAGE_MARGIN = 10, TITLE_ROOM = 36, AXIS_ROOM = 52, SMALLEST_FRAME = 24 };

/* A Painter whose context is the Post. */
bool picture_paint(void *post, cairo_t *cairo, double width, double height, Error *error);

/* The size that was set, or else one that suits the plot. */
bool picture_size(Post *post, double *width, double *height, Error *error);

/* How much larger than usual the lettering and lines are. Shown is in units of this. */
double picture_magnification(const Post *post);

/* The title and the time above a frame, and the annotations in it. */
void picture_draw_notes(const Post *post, cairo_t *cairo, Box frame, const char *caption,
                        bool timed);

#endif
