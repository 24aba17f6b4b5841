#include "base/path.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "base/memory.h"
#include "base/read_list.h"

const char *path_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *path_extension(const char *path)
{
    const char *name = path_name(path);
    const char *dot = strrchr(name + strspn(name, "."), '.');
    return dot ? dot : name + strlen(name);
}

char *path_folder(const char *path)
{
    int length = (int)(path_name(path) - path);
    while (length > 1 && path[length - 1] == '/')
        length--;
    return length > 0 ? string_format("%.*s", length, path) : string_copy(".");
}

char *path_without_extension(const char *path)
{
    return string_format("%.*s", (int)(path_extension(path) - path), path);
}

char *path_beside(const char *file, const char *name)
{
    const int kept = name[0] == '/' ? 0 : (int)(path_name(file) - file);
    return string_format("%.*s%s", kept, file, name);
}

bool path_is_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && !S_ISDIR(status.st_mode);
}

bool path_exists(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0;
}

FILE *path_open(const char *path, int64_t *size, Error *error)
{
    struct stat status;
    read_list_add_anchored(path);
    const bool exists = stat(path, &status) == 0;
    if (exists && !S_ISREG(status.st_mode)) {
        error_input(error, path, 0, "is not an ordinary file; check the name");
        return NULL;
    }
    FILE *stream = exists ? fopen(path, "rb") : NULL;
    if (!stream)
        error_input(error, path, 0, "cannot be read (%s); check the name and the permissions",
                    strerror(errno));
    else if (size)
        *size = status.st_size;
    return stream;
}
