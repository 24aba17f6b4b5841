#include "base/checkpoint_layout.h"

#include <limits.h>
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

bool checkpoint_rows(Checkpoint *checkpoint, const char *name, const CheckpointRows *share)
{
    if (share->total == 0 || share->width == 0)
        return true;
    if (checkpoint->input)
        return checkpoint_read_rows(checkpoint, name, share);
    if (checkpoint->in_memory)
        checkpoint_hold_rows(checkpoint, share);
    else
        checkpoint_write_rows(checkpoint, name, share);
    return true;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): it is written through the share */
bool checkpoint_numbers(Checkpoint *checkpoint, const char *name, int count, double *values)
{
    const bool holds = checkpoint->input || checkpoint->in_memory || checkpoint->comm.rank == 0;
    return checkpoint_rows(checkpoint, name,
                           &(CheckpointRows){1, count, holds, &(int){0}, NULL, values});
}

bool checkpoint_integer(Checkpoint *checkpoint, const char *name, int *value)
{
    double number = *value;
    const bool found = checkpoint_numbers(checkpoint, name, 1, &number);
    *value = (int)fmin(fmax(number, INT_MIN), INT_MAX);
    return found;
}

bool checkpoint_flag(Checkpoint *checkpoint, const char *name, bool *value)
{
    int number = *value;
    const bool found = checkpoint_integer(checkpoint, name, &number);
    *value = number != 0;
    return found;
}

bool checkpoint_variables(Checkpoint *checkpoint, const char *name, double *const *reals,
                          int *const *integers)
{
    int first = 0, count = 0;
    while (reals[first])
        first++;
    while (integers[count])
        count++;
    double *values = NEW_ARRAY(double, first + count);
    for (int k = 0; k < first + count; k++)
        values[k] = k < first ? *reals[k] : *integers[k - first];
    const bool found = checkpoint_numbers(checkpoint, name, first + count, values);
    for (int k = 0; k < first; k++)
        *reals[k] = values[k];
    for (int k = 0; k < count; k++)
        *integers[k] = (int)fmin(fmax(values[first + k], INT_MIN), INT_MAX);
    free(values);
    return found;
}

void checkpoint_match(Checkpoint *checkpoint, const char *name, double value, const char *what)
{
    double stored = value;
    checkpoint_numbers(checkpoint, name, 1, &stored);
    if (checkpoint->ok && stored != value)
        checkpoint->ok = error_input(&checkpoint->error, checkpoint->path, 0,
                                     "%s has changed since this was written; undo that (repeat any "
                                     "--set), or restart from the .fld file without --continue",
                                     what);
}
