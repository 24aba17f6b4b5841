/* The list of the files that a run reads, by which neksweep knows when its result is stale. It is
 * kept only if this variable of the environment names a file for it. Each name ends with a NUL. */
#ifndef LOBATTO_BASE_READ_LIST_H
#define LOBATTO_BASE_READ_LIST_H

#include "base/string_list.h"

#define READ_LIST_VARIABLE "LOBATTO_READ_LIST"

/* The file need not exist: its absence may have counted too. A relative name stays so, and stands
 * for whatever has that name in the working directory. */
void read_list_add(const char *path);

/* The same, by a name that holds in any working directory. */
void read_list_add_anchored(const char *path);

/* Adds the names in the list at `list` to `names`. */
void read_list_load(const char *list, StringList *names);

#endif
