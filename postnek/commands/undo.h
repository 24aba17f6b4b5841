/* Undo and redo of every change to the plot. */
#ifndef LOBATTO_POSTNEK_COMMANDS_UNDO_H
#define LOBATTO_POSTNEK_COMMANDS_UNDO_H

#include "postnek/plots/post.h"

const Command *undo_commands(void);

/* Keeps the state that `command` has left. Returns whether it differs from the one before. */
bool undo_record(Post *post, const char *command);

/* For a change of dump that no command made, and that is thus no step. */
void undo_follow_dump(Post *post);

#endif
