/* What the reader and the writer of checkpoints share. Not for use elsewhere.
 *
 * A file is the header, the records' values, and then the directory, an entry per record. */
#ifndef LOBATTO_BASE_CHECKPOINT_LAYOUT_H
#define LOBATTO_BASE_CHECKPOINT_LAYOUT_H

#include "base/checkpoint.h"
#include "base/shared_file.h"

#define CHECKPOINT_MAGIC "LOBATCHK"
#define CHECKSUM_MODULUS 4294967296.0

/* New records do not need a new version; only a new layout does. */
enum { CHECKPOINT_VERSION = 1 };

typedef struct {
    char magic[8];
    int64_t version, record_count, directory_offset, directory_checksum;
} CheckpointHeader;

typedef struct {
    char name[CHECKPOINT_NAME_SIZE];
    int64_t rows, width, offset, checksum;
} CheckpointEntry;

/* A rank's own rows of a record. */
typedef struct HeldRecord {
    char name[CHECKPOINT_NAME_SIZE];
    int total, width;
    int *places;    /* [row of all ranks] among the values, from 1; or 0 */
    double *values; /* [own row][width] */
} HeldRecord;

struct Checkpoint {
    Comm comm;
    char *path;
    int record_count;
    CheckpointEntry *entries; /* [record] */
    bool ok;                  /* a rank that has failed still takes part in every call */
    Error error;

    FILE *input; /* if reading */

    SafeFile *file;     /* on rank 0, if writing */
    SharedFile *shared; /* if several ranks write */
    int64_t size;       /* so far */

    bool in_memory, recalling; /* the second, if it is being read */
    char *bytes;               /* [capacity] */
    size_t used, capacity;

    bool in_hand;            /* see in_hand.h; `recalling` holds for it too */
    struct HeldRecord *held; /* [record] */
};

Checkpoint *checkpoint_begin(const Comm *comm, const char *path);

/* Agrees on the verdict, and releases the object. */
bool checkpoint_end(Checkpoint *checkpoint, Error *error);

/* A record's checksum is the sum of its rows', so that the ranks can add theirs in any order. */
uint32_t checkpoint_row_checksum(int row, const double *values, size_t size);
int64_t checkpoint_total_checksum(const Checkpoint *checkpoint, uint32_t own);
int64_t checkpoint_directory_checksum(const Checkpoint *checkpoint);

void checkpoint_exchange(const CheckpointRows *share, bool reading, int index, double *values);
void checkpoint_hold_rows(Checkpoint *checkpoint, const CheckpointRows *share);
bool checkpoint_pass_rows(Checkpoint *checkpoint, const char *name, const CheckpointRows *share);
void checkpoint_write_rows(Checkpoint *checkpoint, const char *name, const CheckpointRows *share);
bool checkpoint_read_rows(Checkpoint *checkpoint, const char *name, const CheckpointRows *share);

#endif
