/* The commands for the whole figure: its size, its lettering and its cropping. */
#ifndef LOBATTO_POSTNEK_COMMANDS_FIGURE_H
#define LOBATTO_POSTNEK_COMMANDS_FIGURE_H

#include <stdio.h>

#include "postnek/plots/post.h"

const Command *figure_commands(void);
void figure_commands_write(const Post *post, FILE *stream);

#endif
