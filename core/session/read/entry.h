/* The lines within the blocks of our own section. */
#ifndef LOBATTO_SESSION_READ_ENTRY_H
#define LOBATTO_SESSION_READ_ENTRY_H

#include "session/read/reader.h"

/* Takes the next line of the block, keeping comments aside. NULL where the block ends. */
const char *entry_take(Reader *reader);

/* True if only blanks and a comment are left. */
bool entry_is_finished(const char *text);

/* What follows "key =", or NULL. */
const char *entry_after_key(const char *line, const char *key);

/* Returns the end of the number, or NULL. */
const char *entry_scan_whole(const char *at, int *number);

/* Takes a prefix such as "scalar3:" off the line. Returns that scalar's field, or -1. */
int entry_take_scalar(const char **line);

#endif
