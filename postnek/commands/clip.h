/* The commands that cut away a part of a scene. */
#ifndef LOBATTO_POSTNEK_COMMANDS_CLIP_H
#define LOBATTO_POSTNEK_COMMANDS_CLIP_H

#include <stdio.h>

#include "postnek/plots/post.h"

const Command *clip_commands(void);
void clip_commands_write(const Post *post, FILE *stream);

#endif
