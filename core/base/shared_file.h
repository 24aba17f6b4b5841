/* All ranks writing to the temporary of one SafeFile, through MPI-IO. All calls are collective. A
 * rank whose call fails must still make the later ones; it reports its failure on closing. */
#ifndef LOBATTO_BASE_SHARED_FILE_H
#define LOBATTO_BASE_SHARED_FILE_H

#include "base/comm.h"
#include "base/safe_file.h"

typedef struct SharedFile SharedFile;

/* True if every rank has `seen` a file that some do. The error names the first that has not. */
bool shared_file_seen(const Comm *comm, bool seen, const char *path, Error *error);

/* Whether all ranks can write a file beside `stem` together, so that nodes with a folder each find
 * out before a run and not at its first dump. Leaves nothing behind. */
bool shared_file_try(const Comm *comm, const char *stem, Error *error);

/* `file` is NULL except on rank 0. Borrows `path`, for messages. All ranks get the same verdict. */
SharedFile *shared_file_open(const Comm *comm, const SafeFile *file, const char *path,
                             Error *error);

/* Of the items that begin at `offset`, this rank will write places[count], which rise. */
void shared_file_choose(SharedFile *shared, int64_t offset, size_t item_size, int count,
                        const int *places);

/* Writes the next of those items; `size` is in bytes, below 2 GB, and may be 0. */
void shared_file_write(SharedFile *shared, const void *items, size_t size);

/* If `durable`, first waits for the disk. The verdict is this rank's own. */
bool shared_file_close(SharedFile *shared, bool durable, Error *error);

#endif
