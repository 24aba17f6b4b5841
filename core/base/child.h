/* Starting another of Lobatto's commands. No shell is involved. */
#ifndef LOBATTO_BASE_CHILD_H
#define LOBATTO_BASE_CHILD_H

#include "base/error.h"
#include "base/string_list.h"

/* This process's environment, without what is meant for it alone. No NULL ends it yet. */
StringList child_environment(void);

/* Runs the command words[0], as program_find() finds it, to its end, and drops its standard
 * output. `words` ends with NULL. If it fails, the error is its own: its standard error, and bad
 * input if its exit status says so. */
bool child_run(char *const *words, Error *error);

#endif
