/* The commands that run a session. In a window they return at once; in a script they wait. */
#ifndef LOBATTO_PRENEK_RUN_COMMANDS_H
#define LOBATTO_PRENEK_RUN_COMMANDS_H

#include "prenek/run/runner.h"

/* Their context is a Runner. */
extern const Command runner_commands[];

/* Runs `save`, unless the session's file is up to date. */
bool save_if_needed(const Editor *editor, Error *error);

#endif
