#include "run/stop_file.h"

#include <unistd.h>

#include "base/clock.h"
#include "base/memory.h"
#include "base/path.h"

#define LOOK_SECONDS 0.2

struct StopFile {
    char *path;
    double looked; /* in wall time */
};

StopFile *stop_file_create(const char *stem)
{
    StopFile *file = NEW(StopFile);
    *file = (StopFile){string_format("%s.stop", stem), clock_seconds()};
    unlink(file->path);
    return file;
}

void stop_file_destroy(StopFile *file)
{
    if (file)
        free(file->path);
    free(file);
}

bool stop_file_found(StopFile *file)
{
    const double now = clock_seconds();
    if (now < file->looked + LOOK_SECONDS)
        return false;
    file->looked = now;
    if (!path_is_file(file->path))
        return false;
    unlink(file->path);
    return true;
}
