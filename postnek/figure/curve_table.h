/* The curves of an x-y plot as a CSV file. */
#ifndef LOBATTO_POSTNEK_FIGURE_CURVE_TABLE_H
#define LOBATTO_POSTNEK_FIGURE_CURVE_TABLE_H

#include "postnek/plots/post.h"

/* Replaces `path` atomically. Each curve has a column for x, one for y, and one for each of its
 * errors, headed "LABEL: NAME". The columns of a shorter curve end in empty cells. */
bool curve_table_save(Post *post, const char *path, Error *error);

#endif
