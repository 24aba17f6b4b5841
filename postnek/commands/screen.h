/* Commands for the plot's attributes, the view and the annotation. */
#ifndef LOBATTO_POSTNEK_COMMANDS_SCREEN_H
#define LOBATTO_POSTNEK_COMMANDS_SCREEN_H

#include <stdio.h>

#include "postnek/plots/post.h"

const Command *screen_commands(void);

/* Writes the commands that restore this part of the plot. */
void screen_commands_write(const Post *post, FILE *stream);

#endif
