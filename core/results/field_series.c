/* The names of a run's dumps, and the index by which ParaView and VisIt find them. */
#include "results/field_file.h"

#include "base/memory.h"
#include "base/path.h"
#include "base/safe_file.h"

char *field_series_path(const char *stem, int dump)
{
    return string_format("%s0.f%05d", stem, dump);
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
    fprintf(stream, "%%01d.f%%05d\nfirsttimestep: 1\nnumtimesteps: %d\n", dump_count);
    return safe_file_commit(file, error);
}
