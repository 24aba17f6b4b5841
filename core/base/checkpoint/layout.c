/* What writing, reading and holding in memory share. */
#include "base/checkpoint/layout.h"

#include <math.h>
#include <string.h>
#include <zlib.h>

#include "base/memory.h"

Checkpoint *checkpoint_begin(const Comm *comm, const char *path)
{
    Checkpoint *checkpoint = NEW(Checkpoint);
    *checkpoint = (Checkpoint){.comm = *comm, .path = string_copy(path), .ok = true};
    return checkpoint;
}

bool checkpoint_sound(Checkpoint *checkpoint)
{
    return checkpoint->ok = comm_agree(&checkpoint->comm, checkpoint->ok, &checkpoint->error);
}

bool checkpoint_end(Checkpoint *checkpoint, Error *error)
{
    const bool ok = checkpoint_sound(checkpoint);
    if (!ok)
        *error = checkpoint->error;
    if (checkpoint->input)
        fclose(checkpoint->input);
    safe_file_discard(checkpoint->file);
    for (int k = 0; checkpoint->held && k < checkpoint->record_count; k++) {
        free(checkpoint->held[k].places);
        free(checkpoint->held[k].values);
    }
    free(checkpoint->held);
    free(checkpoint->entries);
    free(checkpoint->path);
    free(checkpoint);
    return ok;
}

bool checkpoint_reading(const Checkpoint *checkpoint)
{
    return checkpoint->input != NULL || checkpoint->recalling;
}

uint32_t checkpoint_row_checksum(int row, const double *values, size_t size)
{
    return (uint32_t)crc32_z((uLong)row, (const Bytef *)values, size);
}

int64_t checkpoint_total_checksum(const Checkpoint *checkpoint, uint32_t own)
{
    return (int64_t)fmod(comm_sum_one(&checkpoint->comm, own), CHECKSUM_MODULUS);
}

int64_t checkpoint_directory_checksum(const Checkpoint *checkpoint)
{
    return (int64_t)crc32_z(0, (const Bytef *)checkpoint->entries,
                            checkpoint->record_count * sizeof(CheckpointEntry));
}

void checkpoint_exchange(const CheckpointRows *share, bool reading, int index, double *values)
{
    if (share->exchange) {
        share->exchange(share->context, reading, index, values);
        return;
    }
    double *own = (double *)share->context + (size_t)index * share->width;
    memcpy(reading ? own : values, reading ? values : own, share->width * sizeof *values);
}
