/* Running statements in order: variables, loops, branches and included scripts. */
#ifndef LOBATTO_GUI_SCRIPT_H
#define LOBATTO_GUI_SCRIPT_H

#include "gui/interpreter.h"

/* An interpreter that knows let, for, if, else, end, include, print and help. */
Interpreter *script_interpreter_create(void);

/* Runs commands split by ';' or line ends, up to the first that fails. */
bool interpreter_run(Interpreter *interpreter, const char *commands, Error *error);

/* A script that we write has these lines round it, so that it is known when it is cut off. */
#define SCRIPT_CLOSING "# end"
#define SCRIPT_OPENING                                                                             \
    "# Lobatto wrote this script, and closed it with the line \"" SCRIPT_CLOSING "\"."

bool script_check_whole(const Text *text, Error *error);

/* Whether the command in hand comes from such a script. */
bool interpreter_is_replaying(const Interpreter *interpreter);

/* Runs a file as interpreter_run() does; an error begins with FILE:LINE. */
bool interpreter_run_file(Interpreter *interpreter, const char *path, Error *error);

#endif
