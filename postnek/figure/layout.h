/* Lays the panels of a figure out on a page, with their frames in line, and draws them.
 *
 * A column leaves the same room for labels at the left and right of all its frames, and a row above
 * and below. The columns are equally wide. A scene keeps its shape, so its frame may be smaller. */
#ifndef LOBATTO_POSTNEK_FIGURE_LAYOUT_H
#define LOBATTO_POSTNEK_FIGURE_LAYOUT_H

#include "postnek/plots/post.h"

/* `magnification` is that of Cairo's units already. */
bool layout_draw(Post *post, cairo_t *cairo, Box page, double magnification, Error *error);

/* The height that suits a page of this width. */
bool layout_height(Post *post, cairo_t *cairo, double width, double magnification, double *height,
                   Error *error);

#endif
