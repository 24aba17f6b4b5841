/* A film of the dumps, as MP4 or GIF. The program ffmpeg makes it from the frames. */
#ifndef LOBATTO_POSTNEK_FIGURE_FILM_H
#define LOBATTO_POSTNEK_FIGURE_FILM_H

#include "postnek/figure/frames.h"

bool film_check_name(const char *path, Error *error);

/* Replaces `path` atomically. `rate` is in frames per second. The plan's `name` is not used. */
bool film_save(Post *post, const char *path, FramePlan plan, double rate, Error *error);

#endif
