/* Unless asked, the data are not forced to the disk before the rename: that would stall a run at
 * every dump, and guards only against the machine itself going down. */
#define _GNU_SOURCE /* NOLINT: asks for fallocate */
#include "base/safe_file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/path.h"

enum { NAME_ATTEMPTS = 1000 };

struct SafeFile {
    char *path;      /* as the user knows it */
    char *target;    /* with links resolved */
    char *temporary; /* NULL unless it exists */
    FILE *stream;
};

static const char *remedy(int cause)
{
    switch (cause) {
    case ENOSPC:
    case EDQUOT:
        return "free some disk space, or work in another folder";
    case EFBIG:
        return "raise the limit on file size (ulimit -f), or work on another disk";
    case EACCES:
    case EPERM:
    case EROFS:
        return "make the folder writable, or work in another folder";
    case ENOENT:
    case ENOTDIR:
        return "check that the folder exists";
    case EISDIR:
    case EEXIST:
        return "move what has that name out of the way";
    default:
        return "check the disk's free space and the folder's permissions";
    }
}

bool safe_file_failure(Error *error, const char *path, int cause)
{
    return error_failure(error, "%s: cannot be written (%s); %s", path, strerror(cause),
                         remedy(cause));
}

static char *temporary_path(const char *target, long process, int attempt)
{
    char *name = string_format(".lobatto-%ld-%d.tmp", process, attempt);
    char *path = path_beside(target, name);
    free(name);
    return path;
}

void safe_file_remove_leftovers(const char *beside, long process)
{
    for (int attempt = 0; attempt < NAME_ATTEMPTS; attempt++) {
        char *path = temporary_path(beside, process, attempt);
        unlink(path);
        free(path);
    }
}

/* Unlike mkstemp, this leaves the permissions to the umask. Returns a descriptor, or -1. */
static int open_temporary(SafeFile *file)
{
    for (int attempt = 0; attempt < NAME_ATTEMPTS; attempt++) {
        char *path = temporary_path(file->target, getpid(), attempt);
        const int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor >= 0) {
            file->temporary = path;
            return descriptor;
        }
        const int cause = errno;
        free(path);
        errno = cause;
        if (cause != EEXIST)
            break;
    }
    return -1;
}

/* Returns 0 or an errno value. */
static int open_stream(SafeFile *file)
{
    struct stat old;
    const bool replacing = stat(file->target, &old) == 0;
    if (replacing && !S_ISREG(old.st_mode))
        return S_ISDIR(old.st_mode) ? EISDIR : EEXIST;
    const int descriptor = open_temporary(file);
    if (descriptor < 0)
        return errno;
    if (replacing)
        fchmod(descriptor, (old.st_mode & 0777) | S_IWUSR);
    file->stream = fdopen(descriptor, "wb");
    if (file->stream)
        return 0;
    const int cause = errno;
    close(descriptor);
    return cause;
}

SafeFile *safe_file_create(const char *path, Error *error)
{
    SafeFile *file = NEW(SafeFile);
    file->path = string_copy(path);
    /* Any other name stays as it was given, which is mostly far shorter than its full path. */
    struct stat status;
    file->target =
        lstat(path, &status) == 0 && S_ISLNK(status.st_mode) ? realpath(path, NULL) : NULL;
    if (!file->target)
        file->target = string_copy(path);
    const int cause = open_stream(file);
    if (cause == 0)
        return file;
    safe_file_failure(error, path, cause);
    safe_file_discard(file);
    return NULL;
}

FILE *safe_file_stream(const SafeFile *file)
{
    return file->stream;
}

const char *safe_file_temporary(const SafeFile *file)
{
    return file->temporary;
}

bool safe_file_reserve(SafeFile *file, int64_t size, Error *error)
{
#ifdef __linux__
    /* Not posix_fallocate, which falls back on writing to every block. */
    const bool failed = fallocate(fileno(file->stream), 0, 0, size) != 0;
#else
    const bool failed = ftruncate(fileno(file->stream), size) != 0;
#endif
    if (failed && (errno == ENOSPC || errno == EDQUOT || errno == EFBIG))
        return safe_file_failure(error, file->path, errno);
    return true;
}

/* Returns 0 or an errno value. */
static int close_stream(SafeFile *file)
{
    int cause = 0;
    if (ferror(file->stream)) {
        /* The failed write's errno is long gone; trying once more brings it back. */
        const bool fails_again = fputc(0, file->stream) == EOF || fflush(file->stream) != 0;
        cause = fails_again ? errno : EIO;
    }
    if (fclose(file->stream) != 0 && cause == 0)
        cause = errno;
    file->stream = NULL;
    return cause;
}

int safe_file_force(FILE *stream)
{
    const bool forced = fflush(stream) == 0 && fsync(fileno(stream)) == 0;
    return forced || errno == EINVAL ? 0 : errno; /* some file systems cannot */
}

/* The file is whole whether or not this works, so a failure is let pass. */
static void force_folder(const char *path)
{
    char *name = path_folder(path);
    const int folder = open(name, O_RDONLY | O_CLOEXEC);
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
    free(name);
}

bool safe_file_commit(SafeFile *file, Error *error)
{
    return safe_file_commit_with(file, NULL, false, error);
}

bool safe_file_commit_with(SafeFile *file, const char *earlier, bool durable, Error *error)
{
    const int unforced = durable ? safe_file_force(file->stream) : 0, unclosed = close_stream(file);
    int cause = unforced ? unforced : unclosed;
    if (cause == 0 && earlier && rename(file->target, earlier) != 0 && errno != ENOENT)
        cause = errno;
    if (cause == 0 && rename(file->temporary, file->target) != 0)
        cause = errno;
    if (cause == 0 && durable)
        force_folder(file->target);
    if (cause == 0) {
        free(file->temporary);
        file->temporary = NULL;
    } else {
        safe_file_failure(error, file->path, cause);
    }
    safe_file_discard(file);
    return cause == 0;
}

void safe_file_discard(SafeFile *file)
{
    if (!file)
        return;
    if (file->stream)
        fclose(file->stream);
    if (file->temporary)
        unlink(file->temporary);
    free(file->path);
    free(file->target);
    free(file->temporary);
    free(file);
}
