/* Reading field files: what does not depend on the layout. */
#include "results/field_layout.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

/* In a text file, the search starts at the dump `from`, unless its number is 0. */
static FieldFile *open_from(const char *path, int dump, FieldPlace from, Error *error)
{
    FieldFile *file = NEW(FieldFile);
    file->dump = from.dump > 0 ? from.dump - 1 : 0;
    file->end = (TextPosition){from.offset, from.line};
    file->path = string_copy(path);
    bool ok = field_binary_open(file, error);
    if (ok && file->layout == LAYOUT_TEXT)
        ok = field_text_open(file, dump, error);
    else if (ok && dump > 1)
        ok = error_input(error, path, 0,
                         "holds one dump, so there is no dump %d; leave the number out, or name "
                         "that dump's own file",
                         dump);
    if (ok)
        return file;
    field_file_close(file);
    return NULL;
}

FieldFile *field_file_open(const char *path, int dump, Error *error)
{
    return open_from(path, dump, (FieldPlace){0}, error);
}

FieldFile *field_file_open_at(const char *path, FieldPlace place, Error *error)
{
    return open_from(path, place.dump, place, error);
}

FieldPlace field_file_place(const FieldFile *file)
{
    return (FieldPlace){file->dump, file->begin.offset, file->begin.line};
}

void field_file_close(FieldFile *file)
{
    if (!file)
        return;
    for (int part = 0; part < file->part_count; part++)
        free(file->parts[part].path);
    free(file->parts);
    free(file->slot);
    free(file->start);
    free(file->path);
    free(file);
}

const FieldHeader *field_file_header(const FieldFile *file)
{
    return &file->header;
}

static int by_place(const void *left, const void *right)
{
    return ((const FieldEntry *)left)->place - ((const FieldEntry *)right)->place;
}

FieldEntry *field_entries_sorted(int count, const int *elements, const int *slot)
{
    FieldEntry *entries = NEW_ARRAY(FieldEntry, count);
    for (int index = 0; index < count; index++)
        entries[index] = (FieldEntry){slot ? slot[elements[index]] : elements[index], index};
    qsort(entries, (size_t)count, sizeof *entries, by_place);
    return entries;
}

static bool check_request(const FieldFile *file, const FieldRequest *request, const int *elements,
                          Error *error)
{
    if (request->component >= field_header_components(&file->header, request->quantity))
        return error_input(error, file->path, 0, "has no %s%s; use a file that has",
                           file->header.has[request->quantity] ? "such component of the " : "",
                           field_stored_name(request->quantity).text);
    for (int index = 0; index < request->count; index++)
        if (elements[index] < 0 || elements[index] >= file->header.element_count)
            return error_input(error, file->path, 0,
                               "has %d elements, so no element %d; use a file from this mesh",
                               file->header.element_count, elements[index] + 1);
    return true;
}

/* Also clears the unused part of raw pressure, where writers may leave anything. */
static bool check_values(const FieldFile *file, const FieldRequest *request, const int *elements,
                         Error *error)
{
    const int nodes = field_header_nodes(&file->header);
    const FieldHeader gauss = {.dim = file->header.dim, .n = file->header.n - 2};
    const bool is_raw = request->quantity == STORED_PRESSURE && file->header.raw_pressure;
    const int used = is_raw ? field_header_nodes(&gauss) : nodes;
    for (int index = 0; index < request->count; index++) {
        double *values = request->values + (size_t)index * (size_t)nodes;
        for (int node = 0; node < used; node++)
            if (!isfinite(values[node]))
                return error_input(error, file->path, 0,
                                   "a value of the %s in element %d is not finite, as if the run "
                                   "that wrote it had diverged; use an earlier dump",
                                   field_stored_name(request->quantity).text, elements[index] + 1);
        memset(values + used, 0, (size_t)(nodes - used) * sizeof *values);
    }
    return true;
}

bool field_file_read(const FieldFile *file, int quantity, int component, int count,
                     const int *elements, double *values, Error *error)
{
    FieldRequest request = {.quantity = quantity, .component = component, .count = count};
    request.values = values;
    if (!check_request(file, &request, elements, error))
        return false;
    FieldEntry *entries = field_entries_sorted(count, elements, file->slot);
    request.entries = entries;
    const bool ok = (file->layout == LAYOUT_TEXT ? field_text_read(file, &request, error)
                                                 : field_binary_read(file, &request, error)) &&
                    check_values(file, &request, elements, error);
    free(entries);
    return ok;
}
