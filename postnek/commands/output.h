/* Commands that print numbers and write files. */
#ifndef LOBATTO_POSTNEK_COMMANDS_OUTPUT_H
#define LOBATTO_POSTNEK_COMMANDS_OUTPUT_H

#include "gui/interpreter.h"

const Command *output_commands(void);

#endif
