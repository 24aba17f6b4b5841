#include "base/backup.h"

#include "base/memory.h"
#include "base/path.h"
#include "base/safe_file.h"
#include "base/text.h"

bool backup_copy(const char *path, const char *copy, Error *error)
{
    size_t size = 0;
    char *bytes = text_read_bytes(path, &size, error);
    SafeFile *file = bytes ? safe_file_create(copy, error) : NULL;
    if (file)
        fwrite(bytes, 1, size, safe_file_stream(file));
    free(bytes);
    return file && safe_file_commit(file, error);
}

bool backup_keep(const char *path, Error *error)
{
    char *backup = string_format("%s~", path);
    const bool ok = !path_is_file(path) || backup_copy(path, backup, error);
    free(backup);
    return ok;
}
