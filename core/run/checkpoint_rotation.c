/* Waiting for the disk at every dump would stall a run that dumps often. So a checkpoint is forced
 * there at most once a minute, and one that was not forced never displaces the last that was. */
#include "run/checkpoint_rotation.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/path.h"

#define FORCING_SECONDS 60.0

CheckpointRotation rotation_begin(const Comm *comm, const char *stem, double interval)
{
    const double now = clock_seconds();
    return (CheckpointRotation){.comm = *comm,
                                .path = string_format("%s.chk", stem),
                                .earlier_path = string_format("%s.chk~", stem),
                                .interval = interval,
                                .written = now,
                                .forced = now};
}

void rotation_end(CheckpointRotation *rotation)
{
    free(rotation->path);
    free(rotation->earlier_path);
}

Checkpoint *rotation_open(CheckpointRotation *rotation, char **note, Error *error)
{
    *note = NULL;
    Checkpoint *checkpoint = checkpoint_open(&rotation->comm, rotation->path, error);
    if (checkpoint) {
        rotation->latest = STORED_ON_DISK;
        return checkpoint;
    }
    Error second;
    checkpoint = checkpoint_open(&rotation->comm, rotation->earlier_path, &second);
    if (checkpoint) {
        rotation->earlier = STORED_ON_DISK;
        *note = string_format("%s. The checkpoint before it, %s, is used.", error->message,
                              rotation->earlier_path);
        return checkpoint;
    }
    if (path_exists(rotation->earlier_path))
        error_append(error, ", and %s", second.message);
    error_append(error, "; leave out --continue to run from the start, or restart from a dump");
    return NULL;
}

bool rotation_is_due(const CheckpointRotation *rotation)
{
    return rotation->interval > 0 && clock_seconds() > rotation->written + rotation->interval;
}

bool rotation_should_force(const CheckpointRotation *rotation)
{
    return comm_any(&rotation->comm, clock_seconds() > rotation->forced + FORCING_SECONDS);
}

bool rotation_commit(CheckpointRotation *rotation, Checkpoint *checkpoint, bool durable,
                     Error *error)
{
    const bool shifts =
        rotation->latest != STORED_NOTHING && (durable || rotation->latest >= rotation->earlier);
    if (!checkpoint_commit(checkpoint, shifts ? rotation->earlier_path : NULL, durable, error))
        return false;
    if (shifts)
        rotation->earlier = rotation->latest;
    rotation->latest = durable ? STORED_ON_DISK : STORED_IN_CACHE;
    rotation->written = clock_seconds();
    if (durable)
        rotation->forced = rotation->written;
    return true;
}
