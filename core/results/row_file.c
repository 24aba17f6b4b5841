#include "results/row_file.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/safe_file.h"

void row_file_release(RowFile *file)
{
    if (file->stream)
        (void)fclose(file->stream); /* it has no buffer, and every write was checked */
    free(file->path);
}

static bool open_end(RowFile *file, Error *error)
{
    if (!file->stream && (file->stream = fopen(file->path, "a")))
        setvbuf(file->stream, NULL, _IONBF, 0);
    return file->stream || safe_file_failure(error, file->path, errno);
}

static bool begin(RowFile *file, const char *text, size_t size, Error *error)
{
    SafeFile *whole = safe_file_create(file->path, error);
    if (!whole)
        return false;
    (void)fwrite(text, 1, size, safe_file_stream(whole)); /* the commit reports a failure */
    return safe_file_commit(whole, error) && open_end(file, error);
}

/* The text goes out in one write, and is taken back if that fails, so that no row is cut off. */
static bool append(RowFile *file, const char *text, size_t size, Error *error)
{
    if (!open_end(file, error))
        return false;
    if (fwrite(text, 1, size, file->stream) == size)
        return true;
    safe_file_failure(error, file->path, errno);
    if (truncate(file->path, (off_t)file->length) != 0)
        error_append(error, "\nIts last row may be cut off.");
    return false;
}

bool row_file_add(RowFile *file, RowWriter *writer, const void *context, Error *error)
{
    const bool first = file->length == 0;
    char *text = NULL;
    size_t size = 0;
    FILE *memory = open_memstream(&text, &size);
    if (!memory)
        return safe_file_failure(error, file->path, errno);
    writer(context, first, memory);
    const bool ok = fclose(memory) == 0 ? (first ? begin : append)(file, text, size, error)
                                        : safe_file_failure(error, file->path, errno);
    free(text);
    if (ok)
        file->length += (double)size;
    return ok;
}

void row_file_force(const RowFile *file)
{
    if (file->stream)
        safe_file_force(file->stream);
}

/* The length of the whole lines among a file's first bytes. */
static off_t whole_lines(const char *path, off_t length)
{
    FILE *stream = fopen(path, "rb");
    while (stream && length > 0 && fseeko(stream, length - 1, SEEK_SET) == 0 &&
           fgetc(stream) != '\n')
        length--;
    if (stream)
        fclose(stream);
    return length;
}

bool row_file_cut_back(RowFile *file, bool *complete, Error *error)
{
    struct stat status;
    const off_t size = stat(file->path, &status) == 0 ? status.st_size : 0;
    const off_t length =
        whole_lines(file->path, (double)size < file->length ? size : (off_t)file->length);
    *complete &= (double)length == file->length;
    file->length = (double)length;
    return length == 0 || truncate(file->path, length) == 0 ||
           safe_file_failure(error, file->path, errno);
}
