/* Replacing a file atomically: the new content goes to a temporary beside the target, and takes
 * its name only when complete. Whatever goes wrong, or whenever the process is killed, the target
 * is the whole old file or the whole new one. Failures have STATUS_FAILED. */
#ifndef LOBATTO_BASE_SAFE_FILE_H
#define LOBATTO_BASE_SAFE_FILE_H

#include <stdint.h>
#include <stdio.h>

#include "base/error.h"

typedef struct SafeFile SafeFile;

/* Creates the empty temporary. A symbolic link is followed, and the target keeps its permissions.
 * End with safe_file_commit or safe_file_discard; both release the object. */
SafeFile *safe_file_create(const char *path, Error *error);

/* The temporary, as a stream. Writes need no checks of their own: the commit finds any failure. */
FILE *safe_file_stream(const SafeFile *file);

/* The temporary, by name, for MPI-IO. The caller checks its writes and closes before the commit. */
const char *safe_file_temporary(const SafeFile *file);

/* Claims disk space for a file that will have exactly `size` bytes, where the system can. A full
 * disk then shows at once, and is not left for MPI-IO to report. */
bool safe_file_reserve(SafeFile *file, int64_t size, Error *error);

/* Puts the new content in place, or else discards it and reports why. */
bool safe_file_commit(SafeFile *file, Error *error);

/* The same, but the old file takes the name `earlier`, unless that is NULL; for a moment only that
 * one then exists. If `durable`, this waits until the disk has the new file. */
bool safe_file_commit_with(SafeFile *file, const char *earlier, bool durable, Error *error);

/* Waits until the disk has what was written to any stream. Returns 0 or an errno value. */
int safe_file_force(FILE *stream);

/* Removes the temporaries that a killed process left in the folder of a file. */
void safe_file_remove_leftovers(const char *beside, long process);

/* Removes the temporary and leaves the target alone. Accepts NULL. */
void safe_file_discard(SafeFile *file);

/* Reports that `path` could not be written, with the remedy for the errno value `cause`. */
bool safe_file_failure(Error *error, const char *path, int cause);

#endif
