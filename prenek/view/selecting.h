/* The commands that select, list and hide faces and regions. Their context is a Scene. */
#ifndef LOBATTO_PRENEK_VIEW_SELECTING_H
#define LOBATTO_PRENEK_VIEW_SELECTING_H

#include "gui/interpreter.h"

extern const Command selecting_commands[];

#endif
