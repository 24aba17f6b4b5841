/* Reading a checkpoint. Each rank opens the file, checks a share of it, and reads its own rows. */
#include "base/checkpoint/layout.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>

#include "base/memory.h"

static bool refuse(Checkpoint *checkpoint, const char *fault)
{
    if (checkpoint->ok)
        checkpoint->ok = error_input(&checkpoint->error, checkpoint->path, 0, "%s", fault);
    return false;
}

static bool read_at(Checkpoint *checkpoint, int64_t offset, void *data, size_t size)
{
    return (fseeko(checkpoint->input, offset, SEEK_SET) == 0 &&
            fread(data, 1, size, checkpoint->input) == size) ||
           refuse(checkpoint, "it is cut off, or cannot be read");
}

/* The records must lie end to end, from the header to the directory. */
static bool check_entries(Checkpoint *checkpoint, int64_t end)
{
    int64_t offset = sizeof(CheckpointHeader);
    for (int k = 0; k < checkpoint->record_count; k++) {
        const CheckpointEntry *entry = &checkpoint->entries[k];
        const int64_t room = (end - offset) / (int64_t)sizeof(double);
        if (entry->name[CHECKPOINT_NAME_SIZE - 1] || entry->offset != offset || entry->rows < 1 ||
            entry->rows > INT_MAX || entry->width < 1 || entry->width > room / entry->rows)
            return false;
        offset += entry->rows * entry->width * (int64_t)sizeof(double);
    }
    return offset == end;
}

static bool read_directory(Checkpoint *checkpoint, int64_t size)
{
    CheckpointHeader header;
    if (!read_at(checkpoint, 0, &header, sizeof header))
        return false;
    if (memcmp(header.magic, CHECKPOINT_MAGIC, sizeof header.magic) != 0)
        return refuse(checkpoint, "it is not a checkpoint");
    if (header.version != CHECKPOINT_VERSION)
        return refuse(checkpoint, "it is of a later version of Lobatto, or in another byte order");
    const int64_t entry_size = sizeof(CheckpointEntry);
    if (header.record_count < 1 || header.record_count > size / entry_size ||
        header.record_count > INT_MAX ||
        header.directory_offset != size - header.record_count * entry_size)
        return refuse(checkpoint, "it is cut off or damaged: its length is wrong");
    checkpoint->record_count = (int)header.record_count;
    checkpoint->entries = NEW_ARRAY(CheckpointEntry, header.record_count);
    return read_at(checkpoint, header.directory_offset, checkpoint->entries,
                   (size_t)(header.record_count * entry_size)) &&
           ((header.directory_checksum == checkpoint_directory_checksum(checkpoint) &&
             check_entries(checkpoint, header.directory_offset)) ||
            refuse(checkpoint, "it is damaged: the list of its records is wrong"));
}

static void check_record(Checkpoint *checkpoint, const CheckpointEntry *entry)
{
    const Comm *comm = &checkpoint->comm;
    const int64_t size = entry->width * (int64_t)sizeof(double);
    double *values = NEW_ARRAY(double, entry->width);
    uint32_t checksum = 0;
    for (int64_t row = entry->rows * comm->rank / comm->size;
         row < entry->rows * (comm->rank + 1) / comm->size &&
         read_at(checkpoint, entry->offset + row * size, values, (size_t)size);
         row++)
        checksum += checkpoint_row_checksum((int)row, values, (size_t)size);
    free(values);
    if (checkpoint_total_checksum(checkpoint, checksum) != entry->checksum)
        refuse(checkpoint, "it is damaged: a checksum is wrong");
}

Checkpoint *checkpoint_open(const Comm *comm, const char *path, Error *error)
{
    Checkpoint *checkpoint = checkpoint_begin(comm, path);
    struct stat status;
    if (stat(path, &status) != 0 ||
        (S_ISREG(status.st_mode) && !(checkpoint->input = fopen(path, "rb"))))
        refuse(checkpoint, errno == ENOENT ? "there is no such file" : strerror(errno));
    else if (!checkpoint->input)
        refuse(checkpoint, "it is not a file");
    else
        read_directory(checkpoint, status.st_size);
    for (int k = 0; checkpoint_sound(checkpoint) && k < checkpoint->record_count; k++)
        check_record(checkpoint, &checkpoint->entries[k]);
    if (checkpoint->ok)
        return checkpoint;
    checkpoint_end(checkpoint, error);
    return NULL;
}

bool checkpoint_close(Checkpoint *checkpoint, Error *error)
{
    return checkpoint_end(checkpoint, error);
}

static const CheckpointEntry *find(const Checkpoint *checkpoint, const char *name)
{
    for (int k = 0; k < checkpoint->record_count; k++)
        if (strncmp(checkpoint->entries[k].name, name, CHECKPOINT_NAME_SIZE - 1) == 0)
            return &checkpoint->entries[k];
    return NULL;
}

bool checkpoint_read_rows(Checkpoint *checkpoint, const char *name, const CheckpointRows *share)
{
    const CheckpointEntry *entry = find(checkpoint, name);
    if (!entry)
        return false;
    if (checkpoint->ok && (entry->rows != share->total || entry->width != share->width))
        checkpoint->ok = error_input(
            &checkpoint->error, checkpoint->path, 0,
            "its record %s has %ld by %ld values, and the session needs %d by %d; undo the change "
            "to the session, or restart from the .fld file without --continue",
            name, (long)entry->rows, (long)entry->width, share->total, share->width);
    const int64_t size = share->width * (int64_t)sizeof(double);
    double *values = NEW_ARRAY(double, share->width);
    for (int k = 0; checkpoint->ok && k < share->count; k++)
        if (read_at(checkpoint, entry->offset + share->rows[k] * size, values, (size_t)size))
            checkpoint_exchange(share, true, k, values);
    free(values);
    return true;
}
