/* The commands that hold curves, add measurements and formulas to them, and style them. */
#ifndef LOBATTO_POSTNEK_COMMANDS_CURVE_H
#define LOBATTO_POSTNEK_COMMANDS_CURVE_H

#include <stdio.h>

#include "postnek/plots/post.h"

const Command *curve_commands(void);

/* The commands that hold the curves again. They may open other runs. */
void curve_commands_write_held(const Post *post, FILE *stream);

/* The style of the present plot's curve, and whether it shows. */
void curve_commands_write(const Post *post, FILE *stream);

#endif
