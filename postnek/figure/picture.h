/* The whole picture: a chart, a scene in space, or panels of both. */
#ifndef LOBATTO_POSTNEK_FIGURE_PICTURE_H
#define LOBATTO_POSTNEK_FIGURE_PICTURE_H

#include "postnek/plots/post.h"

/* A Painter whose context is the Post. A figure whose size is a length keeps its shape, and is
 * enlarged to fit. */
bool picture_paint(void *post, cairo_t *cairo, double width, double height, Error *error);

/* The same, but it always fills the page. */
bool picture_fill(void *post, cairo_t *cairo, double width, double height, Error *error);

/* The size that was set, or else one that suits the plot. */
bool picture_size(Post *post, double *width, double *height, Error *error);

/* The height that suits a page of this width. */
bool picture_height(Post *post, double width, double *height, Error *error);

/* How much larger than usual the latest picture's lettering and lines are. Shown is in units of
 * this, from the store's origin. */
double picture_magnification(const Post *post);

#endif
