/* All of post's commands that need no window. */
#ifndef LOBATTO_POSTNEK_COMMANDS_TABLE_H
#define LOBATTO_POSTNEK_COMMANDS_TABLE_H

#include "postnek/plots/post.h"

/* Adds them to the post's interpreter, with the post as their context. */
void post_add_commands(Post *post);

#endif
