#include "base/checkpoint/in_hand.h"

#include <string.h>

#include "base/checkpoint/layout.h"
#include "base/memory.h"

Checkpoint *checkpoint_create_in_hand(const Comm *comm)
{
    Checkpoint *checkpoint = checkpoint_begin(comm, "");
    checkpoint->in_hand = true;
    return checkpoint;
}

void checkpoint_turn(Checkpoint *checkpoint)
{
    checkpoint->recalling = true;
}

static void hold(Checkpoint *checkpoint, const char *name, const CheckpointRows *share)
{
    checkpoint->held =
        memory_grow(checkpoint->held, (size_t)checkpoint->record_count, sizeof(HeldRecord));
    HeldRecord *record = &checkpoint->held[checkpoint->record_count++];
    *record = (HeldRecord){.total = share->total,
                           .width = share->width,
                           .places = NEW_ARRAY(int, share->total),
                           .values = NEW_ARRAY(double, (size_t)share->count * share->width)};
    snprintf(record->name, sizeof record->name, "%s", name);
    for (int k = 0; k < share->count; k++) {
        record->places[share->rows[k]] = k + 1;
        checkpoint_exchange(share, false, k, record->values + (size_t)k * share->width);
    }
}

static bool fits(const HeldRecord *record, const CheckpointRows *share)
{
    bool same = record->total == share->total && record->width == share->width;
    for (int k = 0; same && k < share->count; k++)
        same = record->places[share->rows[k]] > 0;
    return same;
}

bool checkpoint_pass_rows(Checkpoint *checkpoint, const char *name, const CheckpointRows *share)
{
    if (!checkpoint->recalling) {
        hold(checkpoint, name, share);
        return true;
    }
    const HeldRecord *record = checkpoint->held, *end = record + checkpoint->record_count;
    while (record < end && strncmp(record->name, name, CHECKPOINT_NAME_SIZE - 1) != 0)
        record++;
    if (record == end)
        return false;
    if (checkpoint->ok && !fits(record, share))
        checkpoint->ok = error_input(&checkpoint->error, NULL, 0,
                                     "this change does not fit the run's %s; begin another run, "
                                     "with this one's fields as its initial values",
                                     name);
    for (int k = 0; checkpoint->ok && k < share->count; k++)
        checkpoint_exchange(share, true, k,
                            record->values +
                                (size_t)(record->places[share->rows[k]] - 1) * share->width);
    return true;
}
