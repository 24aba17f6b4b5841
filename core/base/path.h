/* File names. A `char *` result is new, and the caller frees it. */
#ifndef LOBATTO_BASE_PATH_H
#define LOBATTO_BASE_PATH_H

#include <stdint.h>
#include <stdio.h>

#include "base/error.h"

/* The last part, within `path`: "runs/cavity.rea" gives "cavity.rea". */
const char *path_name(const char *path);

/* The last part's final dot and what follows, within `path`; "" if there is none. */
const char *path_extension(const char *path);

/* "runs/cavity.rea" gives "runs", and "cavity.rea" gives ".". */
char *path_folder(const char *path);

/* "runs/cavity.rea" gives "runs/cavity". */
char *path_without_extension(const char *path);

/* `name` as seen from the folder that holds `file`. An absolute name stays as it is. */
char *path_beside(const char *file, const char *name);

/* True for anything but a folder. */
bool path_is_file(const char *path);

bool path_exists(const char *path);

/* Opens an ordinary file for reading, and gives its size unless `size` is NULL. The name goes in
 * the list of base/read_list.h. */
FILE *path_open(const char *path, int64_t *size, Error *error);

#endif
