/* The commands for panels, and the script that redraws the whole figure. */
#ifndef LOBATTO_POSTNEK_COMMANDS_PANEL_H
#define LOBATTO_POSTNEK_COMMANDS_PANEL_H

#include <stdio.h>

#include "postnek/plots/post.h"

const Command *panel_commands(void);

/* Replaces `path` atomically. */
bool figure_save_script(Post *post, const char *path, Error *error);

#endif
