#include "base/backup.h"

#include "base/memory.h"
#include "base/path.h"
#include "base/safe_file.h"
#include "base/text.h"

bool backup_keep(const char *path, Error *error)
{
    if (!path_is_file(path))
        return true;
    size_t size = 0;
    char *bytes = text_read_bytes(path, &size, error), *backup = string_format("%s~", path);
    SafeFile *file = bytes ? safe_file_create(backup, error) : NULL;
    if (file)
        fwrite(bytes, 1, size, safe_file_stream(file));
    free(backup);
    free(bytes);
    return file && safe_file_commit(file, error);
}
