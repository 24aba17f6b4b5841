/* The panels of a figure. The current one shows the Post's own plot. Each other one is kept as the
 * script that draws it, and shown by a Post of its own that has carried the script out. */
#ifndef LOBATTO_POSTNEK_FIGURE_PANEL_H
#define LOBATTO_POSTNEK_FIGURE_PANEL_H

#include "postnek/plots/post.h"

/* The places in the grid, which is at least 1. They count from 0, along the rows. */
int figure_panel_count(const Post *post);

bool figure_panel_is_empty(const Post *post, int k);

/* The Post that shows panel k, which `post` owns or is. NULL on failure, and for an empty panel,
 * which leaves `error` alone. */
Post *figure_panel(Post *post, int k, Error *error);

/* Runs a panel's script with no output and no journal. */
bool figure_run_script(Post *post, const char *script, Error *error);

#endif
