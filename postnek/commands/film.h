/* The commands that make a picture of each dump, and a film of them. */
#ifndef LOBATTO_POSTNEK_COMMANDS_FILM_H
#define LOBATTO_POSTNEK_COMMANDS_FILM_H

#include "gui/interpreter.h"

const Command *film_commands(void);

#endif
