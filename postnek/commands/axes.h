/* The commands for the axes, the grid and the legend of an x-y plot. */
#ifndef LOBATTO_POSTNEK_COMMANDS_AXES_H
#define LOBATTO_POSTNEK_COMMANDS_AXES_H

#include <stdio.h>

#include "postnek/plots/post.h"

const Command *axes_commands(void);
void axes_commands_write(const Post *post, FILE *stream);

/* As call_setting, for text that may hold $...$. A bad formula is refused, and changes nothing. */
bool call_label(const Call *call, int first, char label[SETTING_SIZE], Error *error);

/* Carry out the call as `xrange` or `xlabel` would (axis 0), or as `yrange` or `ylabel` (1). */
bool axes_take_range(const Call *call, int axis, Error *error);
bool axes_take_label(const Call *call, int axis, Error *error);

#endif
