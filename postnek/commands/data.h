/* Commands that open a run, choose its dump and tell what it holds. */
#ifndef LOBATTO_POSTNEK_COMMANDS_DATA_H
#define LOBATTO_POSTNEK_COMMANDS_DATA_H

#include "gui/interpreter.h"

const Command *data_commands(void);

#endif
