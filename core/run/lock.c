#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
#include "run/lock.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/phrase.h"
#include "base/safe_file.h"

/* A lock of the open file, where there is such a thing, keeps two runs of one process apart too. */
#ifndef F_OFD_SETLK
#define F_OFD_SETLK F_SETLK
#endif

struct Lock {
    char *path;
    int descriptor;
};

static const struct flock whole_file = {.l_type = F_WRLCK, .l_whence = SEEK_SET};

/* The file holds its owner's process number. */
static long owner(int descriptor)
{
    char text[24] = "";
    return pread(descriptor, text, sizeof text - 1, 0) > 0 ? strtol(text, NULL, 10) : 0;
}

static bool refuse(const char *stem, int descriptor, Error *error)
{
    return error_input(error, stem, 0,
                       "this session is being run already, by process %ld; wait for it, stop it "
                       "by making the file %s.stop, or copy the session to another name",
                       owner(descriptor), stem);
}

static bool still_named(const Lock *lock)
{
    struct stat held, named;
    return fstat(lock->descriptor, &held) != 0 ||
           (stat(lock->path, &named) == 0 && held.st_ino == named.st_ino);
}

/* A file system that has no locks goes without. */
static bool acquire(Lock *lock, const char *stem, Error *error)
{
    for (;;) {
        lock->descriptor = open(lock->path, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
        if (lock->descriptor < 0)
            return safe_file_failure(error, lock->path, errno);
        if (fcntl(lock->descriptor, F_OFD_SETLK, &whole_file) != 0 &&
            (errno == EACCES || errno == EAGAIN)) {
            refuse(stem, lock->descriptor, error);
            close(lock->descriptor);
            return false;
        }
        if (still_named(lock))
            return true;
        close(lock->descriptor); /* a run that was just ending has removed it */
    }
}

/* A rank that was killed along with its launcher may linger unreaped, but then has no folder. */
static bool has_ended(long process)
{
    return access(phrase_format("/proc/%ld/cwd", process).text, F_OK) != 0 && errno == ENOENT;
}

Lock *lock_take(const char *stem, Error *error)
{
    Lock *lock = NEW(Lock);
    lock->path = string_format("%s.lock", stem);
    if (!acquire(lock, stem, error)) {
        free(lock->path);
        free(lock);
        return NULL;
    }
    const long earlier = owner(lock->descriptor);
    if (earlier > 0 && has_ended(earlier))
        safe_file_remove_leftovers(lock->path, earlier);
    dprintf(lock->descriptor, "%-10ld\n", (long)getpid());
    return lock;
}

void lock_release(Lock *lock)
{
    if (!lock)
        return;
    unlink(lock->path);
    close(lock->descriptor);
    free(lock->path);
    free(lock);
}

bool lock_is_free(const char *stem, Error *error)
{
    char *path = string_format("%s.lock", stem);
    const int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    free(path);
    if (descriptor < 0)
        return true;
    struct flock obstacle = whole_file;
    const bool vacant = fcntl(descriptor, F_GETLK, &obstacle) != 0 || obstacle.l_type == F_UNLCK ||
                        refuse(stem, descriptor, error);
    close(descriptor);
    return vacant;
}
