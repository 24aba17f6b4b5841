/* Commands that choose where to plot: points, lines and surfaces. */
#ifndef LOBATTO_POSTNEK_COMMANDS_LOCATION_H
#define LOBATTO_POSTNEK_COMMANDS_LOCATION_H

#include <stdio.h>

#include "postnek/plots/post.h"

const Command *location_commands(void);

/* Write the commands that restore this part of the plot. */
void location_commands_write(const Post *post, FILE *stream);
void site_commands_write(const Post *post, const Site *site, FILE *stream);

#endif
