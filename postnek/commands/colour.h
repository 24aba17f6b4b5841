/* Commands that choose the range, levels and map of the colours. */
#ifndef LOBATTO_POSTNEK_COMMANDS_COLOUR_H
#define LOBATTO_POSTNEK_COMMANDS_COLOUR_H

#include <stdio.h>

#include "postnek/plots/post.h"

const Command *colour_commands(void);

/* Writes the commands that restore this part of the plot. */
void colour_commands_write(const ColourChoice *colours, FILE *stream);

#endif
