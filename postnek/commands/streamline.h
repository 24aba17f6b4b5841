/* Commands that place streamlines, and the reader of NAME.str. */
#ifndef LOBATTO_POSTNEK_COMMANDS_STREAMLINE_H
#define LOBATTO_POSTNEK_COMMANDS_STREAMLINE_H

#include <stdio.h>

#include "postnek/plots/post.h"

const Command *streamline_commands(void);

/* Writes the commands that restore this part of the plot. */
void streamline_commands_write(const Post *post, FILE *stream);

#endif
