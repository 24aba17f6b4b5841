/* Restart lines: a file name and its options. */
#ifndef LOBATTO_SESSION_READ_RESTART_H
#define LOBATTO_SESSION_READ_RESTART_H

#include "session/read/reader.h"

/* Adds letters such as U or XUP to the choice, or a scalar as P1, PS1 or S1. */
bool choose_fields(FieldChoice *choice, const char *word, size_t length);

/* What follows the file's name in a restart line. Unless `name` is NULL it receives a copy of that
 * name, without quotes. */
const char *restart_options(const char *line, char **name);

/* Adds the restart that `text`, on the last line taken, describes. */
bool read_restart(Reader *reader, const char *text);

bool read_restart_section(Reader *reader);

#endif
