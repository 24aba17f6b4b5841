/* Waiting for the disk at every dump would stall a run that dumps often. So a checkpoint is forced
 * there at most once a minute, and one that was not forced never displaces the last that was. */
#include "nek/keeper.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/path.h"

#define FORCING_SECONDS 60.0

Keeper keeper_begin(const Comm *comm, const char *stem, double interval)
{
    const double now = clock_seconds();
    return (Keeper){.comm = *comm,
                    .path = string_format("%s.chk", stem),
                    .earlier_path = string_format("%s.chk~", stem),
                    .interval = interval,
                    .written = now,
                    .forced = now};
}

void keeper_end(Keeper *keeper)
{
    free(keeper->path);
    free(keeper->earlier_path);
}

Checkpoint *keeper_open(Keeper *keeper, char **note, Error *error)
{
    *note = NULL;
    Checkpoint *checkpoint = checkpoint_open(&keeper->comm, keeper->path, error);
    if (checkpoint) {
        keeper->latest = KEPT_ON_DISK;
        return checkpoint;
    }
    Error second;
    checkpoint = checkpoint_open(&keeper->comm, keeper->earlier_path, &second);
    if (checkpoint) {
        keeper->earlier = KEPT_ON_DISK;
        *note = string_format("%s. The checkpoint before it, %s, is used.", error->message,
                              keeper->earlier_path);
        return checkpoint;
    }
    if (path_exists(keeper->earlier_path))
        error_append(error, ", and %s", second.message);
    error_append(error, "; leave out --continue to run from the start, or restart from a dump");
    return NULL;
}

bool keeper_is_due(const Keeper *keeper)
{
    return keeper->interval > 0 && clock_seconds() > keeper->written + keeper->interval;
}

bool keeper_should_force(const Keeper *keeper)
{
    return comm_any(&keeper->comm, clock_seconds() > keeper->forced + FORCING_SECONDS);
}

bool keeper_commit(Keeper *keeper, Checkpoint *checkpoint, bool durable, Error *error)
{
    const bool shifts =
        keeper->latest != KEPT_NOTHING && (durable || keeper->latest >= keeper->earlier);
    if (!checkpoint_commit(checkpoint, shifts ? keeper->earlier_path : NULL, durable, error))
        return false;
    if (shifts)
        keeper->earlier = keeper->latest;
    keeper->latest = durable ? KEPT_ON_DISK : KEPT_WRITTEN;
    keeper->written = clock_seconds();
    if (durable)
        keeper->forced = keeper->written;
    return true;
}
