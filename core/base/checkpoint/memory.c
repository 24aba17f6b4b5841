/* A checkpoint in memory holds a rank's own values end to end, with no names: they are read back by
 * the very calls that wrote them. */
#include "base/checkpoint/layout.h"

#include <assert.h>
#include <string.h>

#include "base/memory.h"

Checkpoint *checkpoint_create_in_memory(const Comm *comm)
{
    Checkpoint *checkpoint = checkpoint_begin(comm, "");
    checkpoint->in_memory = true;
    return checkpoint;
}

void checkpoint_destroy(Checkpoint *checkpoint)
{
    if (!checkpoint)
        return;
    free(checkpoint->bytes);
    free(checkpoint->path);
    free(checkpoint);
}

void checkpoint_rewind(Checkpoint *checkpoint, bool reading)
{
    checkpoint->recalling = reading;
    checkpoint->used = 0;
}

bool checkpoint_bytes(Checkpoint *checkpoint, void *data, size_t size)
{
    if (!checkpoint->in_memory || size == 0)
        return checkpoint->in_memory;
    if (checkpoint->used + size > checkpoint->capacity) {
        assert(!checkpoint->recalling);
        checkpoint->capacity = checkpoint->used + size;
        checkpoint->bytes = memory_resize(checkpoint->bytes, checkpoint->capacity, 1);
    }
    char *held = checkpoint->bytes + checkpoint->used;
    memcpy(checkpoint->recalling ? data : held, checkpoint->recalling ? held : data, size);
    checkpoint->used += size;
    return true;
}

void checkpoint_hold_rows(Checkpoint *checkpoint, const CheckpointRows *share)
{
    double *values = NEW_ARRAY(double, share->width);
    for (int index = 0; index < share->count; index++) {
        if (!checkpoint->recalling)
            checkpoint_exchange(share, false, index, values);
        checkpoint_bytes(checkpoint, values, share->width * sizeof *values);
        if (checkpoint->recalling)
            checkpoint_exchange(share, true, index, values);
    }
    free(values);
}
