/* The whole picture of the plot: a chart, or a scene in space. */
#ifndef LOBATTO_POSTNEK_FIGURE_PICTURE_H
#define LOBATTO_POSTNEK_FIGURE_PICTURE_H

#include "postnek/plots/post.h"

/* A Painter whose context is the Post. */
bool picture_paint(void *post, cairo_t *cairo, double width, double height, Error *error);

/* The size that was set, or else one that suits the plot. */
bool picture_size(Post *post, double *width, double *height, Error *error);

/* How much larger than usual the lettering and lines are. Shown is in units of this. */
double picture_magnification(const Post *post);

#endif
