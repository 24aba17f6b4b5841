/* A run's two checkpoints, NAME.chk and the one before, NAME.chk~: which to read, when to write,
 * and when to wait for the disk. All calls are collective. */
#ifndef LOBATTO_RUN_CHECKPOINT_ROTATION_H
#define LOBATTO_RUN_CHECKPOINT_ROTATION_H

#include "base/checkpoint.h"

/* How far a file can be trusted. */
typedef enum { STORED_NOTHING, STORED_IN_CACHE, STORED_ON_DISK } Durability;

typedef struct {
    Comm comm;
    char *path, *earlier_path;
    Durability latest, earlier;
    double interval;        /* in seconds; 0 for none */
    double written, forced; /* the wall times of the last checkpoint, and the last forced to disk */
} CheckpointRotation;

CheckpointRotation rotation_begin(const Comm *comm, const char *stem, double interval);
void rotation_end(CheckpointRotation *rotation);

/* Opens the latest that is whole. `note`, to be freed, says if that is the earlier, or is NULL. */
Checkpoint *rotation_open(CheckpointRotation *rotation, char **note, Error *error);

/* Whether the interval has passed, by this rank's clock. Not collective. */
bool rotation_is_due(const CheckpointRotation *rotation);

/* Whether so much work is at stake that the next checkpoint should be forced to disk. */
bool rotation_should_force(const CheckpointRotation *rotation);

bool rotation_commit(CheckpointRotation *rotation, Checkpoint *checkpoint, bool durable,
                     Error *error);

#endif
