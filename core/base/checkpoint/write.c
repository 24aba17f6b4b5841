/* Writing a checkpoint. Alone, a rank appends its rows to a stream; with others, it writes them
 * collectively. The directory and the header come last. */
#include "base/checkpoint/layout.h"

#include <errno.h>
#include <string.h>

#include "base/memory.h"

enum { BATCH_BYTES = 1 << 20 };

typedef struct {
    int row, index;
} Place;

Checkpoint *checkpoint_create(const Comm *comm, const char *path, Error *error)
{
    Checkpoint *checkpoint = checkpoint_begin(comm, path);
    checkpoint->size = sizeof(CheckpointHeader);
    if (comm->rank == 0) {
        checkpoint->file = safe_file_create(path, &checkpoint->error);
        checkpoint->ok = checkpoint->file != NULL;
    }
    if (checkpoint_sound(checkpoint) && comm->size > 1) {
        checkpoint->shared =
            shared_file_open(comm, checkpoint->file, checkpoint->path, &checkpoint->error);
        checkpoint->ok = checkpoint->shared != NULL;
    }
    if (checkpoint->ok)
        return checkpoint;
    checkpoint_end(checkpoint, error);
    return NULL;
}

static int by_row(const void *a, const void *b)
{
    return ((const Place *)a)->row - ((const Place *)b)->row;
}

static void write_at(Checkpoint *checkpoint, int64_t offset, const void *data, size_t size)
{
    FILE *stream = safe_file_stream(checkpoint->file);
    if (checkpoint->ok && size > 0 &&
        (fseeko(stream, offset, SEEK_SET) != 0 || fwrite(data, 1, size, stream) != size))
        checkpoint->ok = safe_file_failure(&checkpoint->error, checkpoint->path, errno);
}

/* Returns this rank's part of the checksum. */
static uint32_t write_in_order(Checkpoint *checkpoint, const CheckpointRows *share, int64_t offset,
                               const Place *places)
{
    const size_t size = share->width * sizeof(double);
    const int most = (int)comm_max_one(&checkpoint->comm, share->count);
    const int fitting = 1 + (int)(BATCH_BYTES / size), batch = fitting < most ? fitting : most;
    double *values = memory_zeroed((size_t)batch, size);
    uint32_t checksum = 0;
    for (int first = 0; first < most; first += batch) {
        int count = 0;
        for (; count < batch && first + count < share->count; count++) {
            double *row = values + (size_t)count * share->width;
            checkpoint_exchange(share, false, places[first + count].index, row);
            checksum += checkpoint_row_checksum(places[first + count].row, row, size);
        }
        if (checkpoint->shared)
            shared_file_write(checkpoint->shared, values, count * size);
        else
            write_at(checkpoint, offset + first * (int64_t)size, values, count * size);
    }
    free(values);
    return checksum;
}

static void choose_rows(Checkpoint *checkpoint, const CheckpointRows *share, int64_t offset,
                        const Place *places)
{
    int *rows = NEW_ARRAY(int, share->count);
    for (int k = 0; k < share->count; k++)
        rows[k] = places[k].row;
    shared_file_choose(checkpoint->shared, offset, share->width * sizeof(double), share->count,
                       rows);
    free(rows);
}

void checkpoint_write_rows(Checkpoint *checkpoint, const char *name, const CheckpointRows *share)
{
    CheckpointEntry entry = {
        .rows = share->total, .width = share->width, .offset = checkpoint->size};
    snprintf(entry.name, sizeof entry.name, "%s", name);
    checkpoint->size += entry.rows * entry.width * (int64_t)sizeof(double);
    const double held = comm_sum_one(&checkpoint->comm, share->count);
    if (checkpoint->ok && held != share->total)
        checkpoint->ok = error_failure(
            &checkpoint->error, "%s: not written, because the ranks hold %.0f of the %d rows of %s",
            checkpoint->path, held, share->total, name);
    if (checkpoint->ok && checkpoint->shared && checkpoint->file)
        checkpoint->ok = safe_file_reserve(checkpoint->file, checkpoint->size, &checkpoint->error);
    if (!checkpoint_sound(checkpoint))
        return;

    Place *places = NEW_ARRAY(Place, share->count);
    for (int k = 0; k < share->count; k++)
        places[k] = (Place){share->rows[k], k};
    qsort(places, (size_t)share->count, sizeof *places, by_row);
    if (checkpoint->shared)
        choose_rows(checkpoint, share, entry.offset, places);
    entry.checksum = checkpoint_total_checksum(
        checkpoint, write_in_order(checkpoint, share, entry.offset, places));
    free(places);
    checkpoint->entries =
        memory_grow(checkpoint->entries, (size_t)checkpoint->record_count, sizeof entry);
    checkpoint->entries[checkpoint->record_count++] = entry;
}

static void put_in_place(Checkpoint *checkpoint, const char *earlier, bool durable)
{
    CheckpointHeader header = {.version = CHECKPOINT_VERSION,
                               .record_count = checkpoint->record_count,
                               .directory_offset = checkpoint->size,
                               .directory_checksum = checkpoint_directory_checksum(checkpoint)};
    memcpy(header.magic, CHECKPOINT_MAGIC, sizeof header.magic);
    write_at(checkpoint, checkpoint->size, checkpoint->entries,
             checkpoint->record_count * sizeof(CheckpointEntry));
    write_at(checkpoint, 0, &header, sizeof header);
    if (!checkpoint->ok)
        return;
    checkpoint->ok = safe_file_commit_with(checkpoint->file, earlier, durable, &checkpoint->error);
    checkpoint->file = NULL;
}

bool checkpoint_commit(Checkpoint *checkpoint, const char *earlier, bool durable, Error *error)
{
    Error later;
    if (checkpoint->shared && !shared_file_close(checkpoint->shared, durable,
                                                 checkpoint->ok ? &checkpoint->error : &later))
        checkpoint->ok = false;
    if (checkpoint_sound(checkpoint) && checkpoint->file)
        put_in_place(checkpoint, earlier, durable);
    return checkpoint_end(checkpoint, error);
}
