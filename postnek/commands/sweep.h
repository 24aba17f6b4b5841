/* The commands that arrange the plot of a sweep. */
#ifndef LOBATTO_POSTNEK_COMMANDS_SWEEP_H
#define LOBATTO_POSTNEK_COMMANDS_SWEEP_H

#include "gui/interpreter.h"

const Command *sweep_commands(void);

#endif
