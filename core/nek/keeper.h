/* A run's two checkpoints, NAME.chk and the one before, NAME.chk~: which to read, when to write,
 * and when to wait for the disk. All calls are collective. */
#ifndef LOBATTO_NEK_KEEPER_H
#define LOBATTO_NEK_KEEPER_H

#include "base/checkpoint.h"

/* How far a file can be trusted. */
typedef enum { KEPT_NOTHING, KEPT_WRITTEN, KEPT_ON_DISK } Kept;

typedef struct {
    Comm comm;
    char *path, *earlier_path;
    Kept latest, earlier;
    double interval;        /* in seconds; 0 for none */
    double written, forced; /* the wall times of the last checkpoint, and the last forced to disk */
} Keeper;

Keeper keeper_begin(const Comm *comm, const char *stem, double interval);
void keeper_end(Keeper *keeper);

/* Opens the latest that is whole. `note`, to be freed, says if that is the earlier, or is NULL. */
Checkpoint *keeper_open(Keeper *keeper, char **note, Error *error);

/* Whether the interval has passed, by this rank's clock. Not collective. */
bool keeper_is_due(const Keeper *keeper);

/* Whether so much work is at stake that the next checkpoint should be forced to disk. */
bool keeper_should_force(const Keeper *keeper);

bool keeper_commit(Keeper *keeper, Checkpoint *checkpoint, bool durable, Error *error);

#endif
