/* A checkpoint: a file of named records, each a table of numbers, that does not depend on the
 * number of ranks. docs/reference/checkpoint-files.md gives the layout.
 *
 * The same calls write a record and read it back, so one function states what an object keeps.
 * When reading, a call returns false and leaves the values alone if the file has no such record:
 * an older file still opens. Records that nobody asks for are ignored. Any other fault is
 * remembered and reported at the end, so the calls need no checks. All calls are collective. */
#ifndef LOBATTO_BASE_CHECKPOINT_H
#define LOBATTO_BASE_CHECKPOINT_H

#include "base/comm.h"
#include "base/phrase.h"

enum { CHECKPOINT_NAME_SIZE = 64 }; /* with the final 0 */

typedef struct Checkpoint Checkpoint;

/* Begins to write. Nothing replaces `path` before checkpoint_commit. */
Checkpoint *checkpoint_create(const Comm *comm, const char *path, Error *error);

/* Puts the file in place, and releases the object. The file that was there becomes `earlier`,
 * unless that is NULL. If `durable`, the file will survive a power cut. */
bool checkpoint_commit(Checkpoint *checkpoint, const char *earlier, bool durable, Error *error);

/* Begins to read, having checked every checksum. */
Checkpoint *checkpoint_open(const Comm *comm, const char *path, Error *error);

/* Ends the reading, and releases the object. False if anything was wrong. */
bool checkpoint_close(Checkpoint *checkpoint, Error *error);

/* One in memory, through which the same calls put a state back as it was. Each pass begins with
 * checkpoint_rewind, and reading must repeat the calls of the last writing. */
Checkpoint *checkpoint_create_in_memory(const Comm *comm);
void checkpoint_rewind(Checkpoint *checkpoint, bool reading);
void checkpoint_destroy(Checkpoint *checkpoint);

/* A short cut for a record in memory. Does nothing, and returns false, with a file. */
bool checkpoint_bytes(Checkpoint *checkpoint, void *data, size_t size);

bool checkpoint_reading(const Checkpoint *checkpoint);

/* False once anything is wrong, on any rank. */
bool checkpoint_sound(Checkpoint *checkpoint);

/* Values that belong to no element: rank 0's are written, and every rank reads them. */
bool checkpoint_numbers(Checkpoint *checkpoint, const char *name, int count, double *values);
bool checkpoint_integer(Checkpoint *checkpoint, const char *name, int *value);
bool checkpoint_flag(Checkpoint *checkpoint, const char *name, bool *value);

/* Several variables as one record. Both lists end with NULL. */
bool checkpoint_variables(Checkpoint *checkpoint, const char *name, double *const *reals,
                          int *const *integers);

/* A number that must be the same when the file is read; `what` names it for the user. */
void checkpoint_match(Checkpoint *checkpoint, const char *name, double value, const char *what);

/* A rank's share of a table. In writing, the ranks together hold each row once; in reading, a rank
 * may ask for any. */
typedef struct {
    int total, width; /* the table's rows, and the values in each */
    int count;
    const int *rows; /* [count], from 0, in any order */
    /* Exchanges values[width] with row rows[index]: fills them, or if `reading` takes them. */
    void (*exchange)(void *context, bool reading, int index, double *values);
    void *context; /* with no `exchange`, the values themselves: double[count][width] */
} CheckpointRows;

bool checkpoint_rows(Checkpoint *checkpoint, const char *name, const CheckpointRows *share);

#endif
