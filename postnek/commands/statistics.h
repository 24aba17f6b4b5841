/* Commands that sum up a quantity in a few numbers, and leave them as variables. */
#ifndef LOBATTO_POSTNEK_COMMANDS_STATISTICS_H
#define LOBATTO_POSTNEK_COMMANDS_STATISTICS_H

#include "gui/interpreter.h"

const Command *statistics_commands(void);

#endif
