/* Commands that choose the quantity and the format, and that plot and hold the layer. */
#ifndef LOBATTO_POSTNEK_COMMANDS_LAYER_H
#define LOBATTO_POSTNEK_COMMANDS_LAYER_H

#include <stdio.h>

#include "postnek/plots/post.h"

const Command *layer_commands(void);

/* Carries out `hold` for a plot in space. */
bool layer_hold(const Call *call, Error *error);

/* Writes the commands that restore this part of the plot. */
void layer_commands_write(const Post *post, FILE *stream);

#endif
