/* post's window. */
#ifndef LOBATTO_POSTNEK_WINDOW_WINDOW_H
#define LOBATTO_POSTNEK_WINDOW_WINDOW_H

#include "postnek/plots/post.h"

/* Runs `commands` in a new window, and returns when that closes. Fails if there is no display. */
bool window_run(Post *post, const StringList *commands, Error *error);

#endif
