/* Tells the user of a command whose setting the picture makes no use of.
 *
 * The window says so at once. A script may set things in any order, so there it is said at the end,
 * of each setting that was changed and that none of the saved pictures showed. */
#ifndef LOBATTO_POSTNEK_COMMANDS_IDLE_H
#define LOBATTO_POSTNEK_COMMANDS_IDLE_H

#include "postnek/plots/post.h"

/* Call after each command. `changed` tells whether it changed the plot. */
void idle_check(Post *post, const Command *command, const char *line, bool changed);

/* Call after each picture in the window. `same` tells whether it is the last one, pixel for pixel.
 */
void idle_check_picture(Post *post, bool same);

void idle_report(Post *post);

#endif
