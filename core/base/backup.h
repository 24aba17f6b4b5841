/* Keeping the old version of a file that is about to be replaced. */
#ifndef LOBATTO_BASE_BACKUP_H
#define LOBATTO_BASE_BACKUP_H

#include "base/error.h"

bool backup_copy(const char *path, const char *copy, Error *error);

/* Copies a file that is about to be replaced to PATH~. Does nothing if there is no such file. */
bool backup_keep(const char *path, Error *error);

#endif
