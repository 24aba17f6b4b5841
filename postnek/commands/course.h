/* Commands that choose how a curve is taken: against what, averaged over what, and along which
 * part of a wall. */
#ifndef LOBATTO_POSTNEK_COMMANDS_COURSE_H
#define LOBATTO_POSTNEK_COMMANDS_COURSE_H

#include <stdio.h>

#include "postnek/plots/post.h"

const Command *course_commands(void);

/* Those of the current layer's choices that differ from the ones after `open`. They must follow its
 * format and its lines. */
void course_commands_write(const Post *post, FILE *stream);

#endif
