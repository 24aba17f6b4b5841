/* The names of a run's field files, and the index by which ParaView and VisIt find them. */
#include "results/field_file.h"

#include <string.h>
#include <zlib.h>

#include "base/memory.h"
#include "base/path.h"
#include "base/safe_file.h"

char *field_series_path(const char *stem, int dump)
{
    return string_format("%s0.f%05d", stem, dump);
}

int field_series_number(const char *extension)
{
    enum { FEWEST_DIGITS = 5, MOST_DIGITS = 9 };
    if (strncmp(extension, ".f", 2) != 0)
        return -1;
    const size_t digits = strspn(extension += 2, "0123456789");
    return digits >= FEWEST_DIGITS && digits <= MOST_DIGITS && !extension[digits]
               ? (int)strtol(extension, NULL, 10)
               : -1;
}

char *field_series_stem(const char *stem, const char *prefix)
{
    const char *name = path_name(stem);
    return string_format("%.*s%s%s", (int)(name - stem), stem, prefix, name);
}

char *field_latest_path(const char *stem)
{
    char *spare = string_format("%s" SPARE_STATE_ENDING, stem);
    if (path_is_file(spare))
        return spare;
    free(spare);
    return string_format("%s" STATE_ENDING, stem);
}

uint32_t field_owner_mark(const char *stem)
{
    const char *name = path_name(stem);
    return (uint32_t)crc32_z(0, (const unsigned char *)name, strlen(name)) | 1;
}

uint32_t field_series_mark(const char *stem, const char *series)
{
    const char *name = path_name(series);
    return (uint32_t)crc32_z(field_owner_mark(stem), (const unsigned char *)name, strlen(name)) | 1;
}

uint32_t field_file_mark(const char *path)
{
    Error unreadable;
    FieldFile *file = field_file_open(path, 0, &unreadable);
    const uint32_t mark = file ? field_file_header(file)->owner : 0;
    field_file_close(file);
    return mark;
}

bool field_file_is_owned(const char *path, const char *stem)
{
    return field_file_mark(path) == field_owner_mark(stem);
}

static bool has_dump(const char *stem, int dump)
{
    char *path = field_series_path(stem, dump);
    const bool found = path_is_file(path);
    free(path);
    return found;
}

/* A series may go on from a restart file whose forerunners have been deleted. */
static int first_dump(const char *stem, int last)
{
    if (has_dump(stem, 1) || !has_dump(stem, last))
        return 1;
    int first = last;
    while (first > 1 && has_dump(stem, first - 1))
        first--;
    return first;
}

bool field_series_write_index(const char *stem, int dump_count, Error *error)
{
    char *path = string_format("%s.nek5000", stem);
    SafeFile *file = safe_file_create(path, error);
    free(path);
    if (!file)
        return false;
    /* The viewers hand the template to printf, with the file's id and the dump's number. */
    FILE *stream = safe_file_stream(file);
    fputs("filetemplate: ", stream);
    for (const char *c = path_name(stem); *c; c++) {
        if (*c == '%')
            fputc('%', stream);
        fputc(*c, stream);
    }
    const int first = first_dump(stem, dump_count);
    fprintf(stream, "%%01d.f%%05d\nfirsttimestep: %d\nnumtimesteps: %d\n", first,
            dump_count - first + 1);
    return safe_file_commit(file, error);
}
