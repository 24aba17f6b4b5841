/* The commands that mean something only in the window. */
#ifndef LOBATTO_PRENEK_WINDOW_COMMANDS_H
#define LOBATTO_PRENEK_WINDOW_COMMANDS_H

#include "prenek/window/state.h"

extern const Command window_commands[];

#endif
