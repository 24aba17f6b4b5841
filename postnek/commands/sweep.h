/* The commands that arrange the plot of a sweep. */
#ifndef LOBATTO_POSTNEK_COMMANDS_SWEEP_H
#define LOBATTO_POSTNEK_COMMANDS_SWEEP_H

#include <stdio.h>

#include "postnek/plots/post.h"

/* What follows `open` in the script of a sweep's plot. */
void sweep_commands_write(const Post *post, FILE *stream);

#endif
