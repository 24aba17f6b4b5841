/* Saves the picture, cropped to its ink, or laid out so that its ink fills a size on paper. */
#ifndef LOBATTO_POSTNEK_FIGURE_PAPER_H
#define LOBATTO_POSTNEK_FIGURE_PAPER_H

#include "postnek/plots/post.h"

/* Replaces `path` atomically. Its extension gives the format. */
bool picture_save(Post *post, const char *path, Error *error);

#endif
