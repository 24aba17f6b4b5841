/* MPI-IO cannot take every name. ROMIO reads what precedes a colon as a kind of file system, and
 * Open MPI's own component overruns a buffer of 256 bytes, in which it adds to the name. To a file
 * with such a name each rank writes its own parts directly. */
#include "base/shared_file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/path.h"

enum { LONGEST_MPI_NAME = 200 };

struct SharedFile {
    const char *path;
    MPI_File handle;
    int cause; /* of the first failure, as an errno value, or 0 */

    bool direct;
    int descriptor; /* the rest are for writing directly */
    size_t item_size;
    int64_t *starts; /* [item], in the file */
    int next;        /* the item to write */
};

static void check(SharedFile *shared, int code)
{
    if (code == MPI_SUCCESS || shared->cause != 0)
        return;
    int kind = 0;
    MPI_Error_class(code, &kind);
    shared->cause = kind == MPI_ERR_NO_SPACE       ? ENOSPC
                    : kind == MPI_ERR_QUOTA        ? EDQUOT
                    : kind == MPI_ERR_ACCESS       ? EACCES
                    : kind == MPI_ERR_READ_ONLY    ? EROFS
                    : kind == MPI_ERR_NO_SUCH_FILE ? ENOENT
                                                   : EIO;
}

static void check_call(SharedFile *shared, bool worked)
{
    if (!worked && shared->cause == 0)
        shared->cause = errno;
}

static bool verdict(const SharedFile *shared, Error *error)
{
    return shared->cause == 0 || safe_file_failure(error, shared->path, shared->cause);
}

bool shared_file_seen(const Comm *comm, bool seen, const char *path, Error *error)
{
    struct utsname machine = {0};
    if (!seen) {
        uname(&machine);
        error_input(error, path, 0,
                    "rank %d, on %s, does not see the same files as other ranks; run in a folder "
                    "that all nodes share",
                    comm->rank, machine.nodename);
    }
    return comm_agree(comm, seen, error);
}

/* Returns the name of rank 0's temporary, if all ranks see it. Open MPI hangs in opening a file
 * that only some do. */
static char *common_name(const Comm *comm, const SafeFile *file, const char *path, Error *error)
{
    size_t size = file ? strlen(safe_file_temporary(file)) + 1 : 0;
    comm_broadcast(comm, 0, &size, sizeof size);
    char *name = file ? string_copy(safe_file_temporary(file)) : NEW_ARRAY(char, size);
    comm_broadcast(comm, 0, name, size);
    if (shared_file_seen(comm, path_exists(name), path, error))
        return name;
    free(name);
    return NULL;
}

bool shared_file_try(const Comm *comm, const char *stem, Error *error)
{
    if (comm->size == 1)
        return true;
    char *path = string_format("%s.trial", stem);
    SafeFile *file = comm->rank == 0 ? safe_file_create(path, error) : NULL;
    char *name = comm_agree(comm, comm->rank > 0 || file, error)
                     ? common_name(comm, file, stem, error)
                     : NULL;
    const bool ok = name != NULL;
    free(name);
    free(path);
    safe_file_discard(file);
    return ok;
}

SharedFile *shared_file_open(const Comm *comm, const SafeFile *file, const char *path, Error *error)
{
    char *name = common_name(comm, file, path, error);
    if (!name) {
        error->status = STATUS_FAILED;
        return NULL;
    }
    SharedFile *shared = NEW(SharedFile);
    shared->path = path;
    shared->direct = strlen(name) > LONGEST_MPI_NAME || strchr(name, ':');
    shared->descriptor = shared->direct ? open(name, O_WRONLY | O_CLOEXEC) : -1;
    if (shared->direct)
        check_call(shared, shared->descriptor >= 0);
    else
        check(shared,
              MPI_File_open(comm->handle, name, MPI_MODE_WRONLY, MPI_INFO_NULL, &shared->handle));
    free(name);
    if (comm_agree(comm, verdict(shared, error), error))
        return shared;
    if (shared->descriptor >= 0)
        close(shared->descriptor);
    free(shared);
    return NULL;
}

void shared_file_choose(SharedFile *shared, int64_t offset, size_t item_size, int count,
                        const int *places)
{
    if (shared->direct) {
        shared->starts = memory_resize(shared->starts, (size_t)count, sizeof *shared->starts);
        for (int k = 0; k < count; k++)
            shared->starts[k] = offset + places[k] * (int64_t)item_size;
        shared->item_size = item_size;
        shared->next = 0;
        return;
    }
    /* Not every MPI accepts an empty view; a rank with no items never writes through its own. */
    const int blocks = count > 0 ? count : 1;
    MPI_Aint *starts = NEW_ARRAY(MPI_Aint, blocks);
    for (int k = 0; k < count; k++)
        starts[k] = places[k] * (MPI_Aint)item_size;
    MPI_Datatype view = MPI_DATATYPE_NULL;
    MPI_Type_create_hindexed_block(blocks, (int)item_size, starts, MPI_BYTE, &view);
    MPI_Type_commit(&view);
    check(shared,
          MPI_File_set_view(shared->handle, offset, MPI_BYTE, view, "native", MPI_INFO_NULL));
    MPI_Type_free(&view);
    free(starts);
}

static void write_at(SharedFile *shared, const char *bytes, size_t size, int64_t offset)
{
    for (size_t done = 0; done < size && shared->cause == 0;) {
        const ssize_t written =
            pwrite(shared->descriptor, bytes + done, size - done, offset + (int64_t)done);
        check_call(shared, written >= 0 || errno == EINTR);
        done += written > 0 ? (size_t)written : 0;
    }
}

/* Items that are neighbours in the file go in one call. */
static void write_directly(SharedFile *shared, const char *items, size_t size)
{
    for (size_t done = 0, length = 0; done < size; done += length) {
        const int64_t start = shared->starts[shared->next];
        for (length = 0;
             done + length < size && shared->starts[shared->next] == start + (int64_t)length;
             shared->next++)
            length += shared->item_size;
        write_at(shared, items + done, length, start);
    }
}

void shared_file_write(SharedFile *shared, const void *items, size_t size)
{
    if (shared->direct) {
        write_directly(shared, items, size);
        return;
    }
    MPI_Status status;
    check(shared, MPI_File_write_all(shared->handle, items, (int)size, MPI_BYTE, &status));
    int written = 0;
    if (shared->cause == 0 && size > 0 &&
        MPI_Get_count(&status, MPI_BYTE, &written) == MPI_SUCCESS && written != (int)size)
        check(shared, MPI_ERR_IO);
}

bool shared_file_close(SharedFile *shared, bool durable, Error *error)
{
    if (shared->direct) {
        check_call(shared, !durable || fsync(shared->descriptor) == 0 || errno == EINVAL);
        check_call(shared, close(shared->descriptor) == 0);
    } else {
        if (durable)
            check(shared, MPI_File_sync(shared->handle));
        check(shared, MPI_File_close(&shared->handle));
    }
    const bool ok = verdict(shared, error);
    free(shared->starts);
    free(shared);
    return ok;
}
