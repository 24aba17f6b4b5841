/* Reading the two binary layouts.
 *
 *   old    header, then floats as [element][column][node]
 *   #std   header, element numbers, then each quantity as [element][component][node]; a dump may be
 *          split into several such files */
#include "results/field_layout.h"

#include <string.h>

#include "base/memory.h"
#include "base/path.h"

/* One read spans at most SPAN bytes, and passes over unwanted stretches of up to GAP. */
enum { SPAN = 1 << 18, GAP = 1 << 15 };

static void reverse_words(char *bytes, size_t count, size_t word_size)
{
    for (char *word = bytes; word < bytes + count * word_size; word += word_size)
        for (size_t k = 0; k < word_size / 2; k++) {
            const char kept = word[k];
            word[k] = word[word_size - 1 - k];
            word[word_size - 1 - k] = kept;
        }
}

static bool read_at(FILE *stream, const char *path, int64_t offset, void *bytes, size_t size,
                    Error *error)
{
    if (fseeko(stream, offset, SEEK_SET) == 0 && fread(bytes, 1, size, stream) == size)
        return true;
    return error_input(error, path, 0,
                       "could not be read to its end; check the disk, and that nothing is "
                       "rewriting the file");
}

/* The start of one file, and what it says. */
typedef struct {
    FieldLayout layout;
    FieldHeader header;
    PartHeader part;
    bool swapped;
} Front;

static int64_t data_start(FieldLayout layout, int element_count)
{
    return layout == LAYOUT_STD ? STD_HEADER_SIZE + 4 * (int64_t)element_count : OLD_HEADER_SIZE;
}

static bool check_size(const char *path, const Front *front, int64_t size, Error *error)
{
    const FieldHeader *header = &front->header;
    const double needed = (double)data_start(front->layout, front->part.element_count) +
                          (double)front->part.element_count * field_header_nodes(header) *
                              field_header_column(header, MAX_STORED) * header->word_size;
    if ((double)size >= needed)
        return true;
    return error_input(
        error, path, 0,
        "is cut off: it has %lld bytes, and its header calls for %.0f; " REMEDY_CUT_OFF,
        (long long)size, needed);
}

static bool read_front(const char *path, Front *front, Error *error)
{
    int64_t size = 0;
    FILE *stream = path_open(path, &size, error);
    if (!stream)
        return false;
    char text[STD_HEADER_SIZE] = {0};
    const size_t length = fread(text, 1, sizeof text, stream);
    fclose(stream);

    *front = (Front){.layout = LAYOUT_TEXT};
    bool sound = false;
    if (strncmp(text, "#std", 4) == 0) {
        if (length < sizeof text)
            return error_input(error, path, 0, "is cut off in its header; " REMEDY_CUT_OFF);
        front->layout = LAYOUT_STD;
        sound = byte_order_from_mark(text + STD_TEXT_SIZE, &front->swapped);
        text[STD_TEXT_SIZE] = '\0';
        sound = sound && field_header_parse_std(text, &front->header, &front->part);
    } else if (strncmp(text, "#v0", 3) == 0) {
        return error_input(error, path, 0, "is a mesh (.re2), not a field file; name a dump");
    } else if (byte_order_from_mark(text + OLD_TEXT_SIZE, &front->swapped)) {
        front->layout = LAYOUT_OLD_BINARY;
        text[OLD_TEXT_SIZE] = '\0';
        sound = field_header_parse_classic(text, &front->header);
        front->header.word_size = sizeof(float);
        front->part = (PartHeader){front->header.element_count, 0, 1};
    } else {
        return true;
    }
    if (!sound)
        return error_input(
            error, path, 0,
            "has a damaged header; copy it again in binary mode, or use another dump");
    return check_size(path, front, size, error);
}

/* The name of file `id` of the dump whose file `own` is at `path`: case1.f00003 beside
 * case0.f00003, or in A1/ beside A0/. Returns NULL if the name does not end in the file's id. */
static char *part_path(const char *path, PartHeader own, int id)
{
    const char *name = path_name(path);
    const int stem = (int)(path_extension(path) - name);
    int width = snprintf(NULL, 0, "%d", own.file_count);
    char digits[16];
    for (; width > 0; width--)
        if (snprintf(digits, sizeof digits, "%0*d", width, own.id) == width && width <= stem &&
            strncmp(name + stem - width, digits, (size_t)width) == 0)
            break;
    if (width == 0)
        return NULL;
    char *other = string_format("%.*s%0*d%s", stem - width, name, width, id, name + stem);
    char *foldered = string_format("../A%0*d/%s", width, id, other);
    char *found = path_beside(path, foldered);
    char *beside = path_beside(path, other);
    const bool is_beside = path_exists(beside) || !path_exists(found);
    free(is_beside ? found : beside);
    free(foldered);
    free(other);
    return is_beside ? beside : found;
}

static bool is_same_dump(const Front *one, const Front *other)
{
    const FieldHeader *a = &one->header;
    const FieldHeader *b = &other->header;
    return one->layout == other->layout && one->part.file_count == other->part.file_count &&
           a->dim == b->dim && a->n == b->n && a->element_count == b->element_count &&
           a->time == b->time && a->step == b->step && a->word_size == b->word_size &&
           a->raw_pressure == b->raw_pressure && memcmp(a->has, b->has, sizeof a->has) == 0;
}

static bool find_part(const FieldFile *file, const Front *own, int id, FieldPart *part,
                      Error *error)
{
    const int files = own->part.file_count;
    part->path =
        id == own->part.id ? string_copy(file->path) : part_path(file->path, own->part, id);
    if (!part->path)
        return error_input(error, file->path, 0,
                           "is one of the %d files of a dump, but its name does not show where the "
                           "others are; name them NAME0.f00001, NAME1.f00001 and so on",
                           files);
    if (!path_exists(part->path))
        return error_input(error, file->path, 0,
                           "is one of the %d files of a dump, and %s is missing; copy them all",
                           files, part->path);
    Front front = *own;
    if (id != own->part.id && !read_front(part->path, &front, error))
        return false;
    if (!is_same_dump(own, &front) || front.part.id != id)
        return error_input(error, part->path, 0,
                           "is not part of the same dump as %s; copy all the files from one run",
                           file->path);
    part->count = front.part.element_count;
    part->swapped = front.swapped;
    return true;
}

static bool find_parts(FieldFile *file, const Front *own, Error *error)
{
    int64_t total = 0;
    for (int id = 0; id < own->part.file_count; id++) {
        file->parts = memory_grow(file->parts, (size_t)file->part_count++, sizeof *file->parts);
        FieldPart *part = &file->parts[id];
        if (!find_part(file, own, id, part, error))
            return false;
        part->first = (int)total;
        total += part->count;
    }
    if (total == file->header.element_count)
        return true;
    return error_input(error, file->path, 0,
                       "holds %lld of the %d elements that its header gives the dump; use a "
                       "complete dump",
                       (long long)total, file->header.element_count);
}

static bool read_element_numbers(FieldFile *file, const FieldPart *part, Error *error)
{
    FILE *stream = path_open(part->path, NULL, error);
    if (!stream)
        return false;
    const size_t count = (size_t)part->count;
    int32_t *numbers = NEW_ARRAY(int32_t, count);
    bool ok = read_at(stream, part->path, STD_HEADER_SIZE, numbers, count * sizeof *numbers, error);
    fclose(stream);
    if (part->swapped)
        reverse_words((char *)numbers, count, sizeof *numbers);
    for (int k = 0; k < part->count && ok; k++) {
        const int number = numbers[k];
        const bool in_range = number >= 1 && number <= file->header.element_count;
        if (in_range && file->slot[number - 1] < 0)
            file->slot[number - 1] = part->first + k;
        else
            ok = error_input(
                error, part->path, 0,
                "is damaged: it lists element %d %s; copy it again, or use another dump", number,
                in_range ? "twice" : "though there is no such element");
    }
    free(numbers);
    return ok;
}

bool field_binary_open(FieldFile *file, Error *error)
{
    Front front = {0};
    if (!read_front(file->path, &front, error))
        return false;
    file->layout = front.layout;
    file->header = front.header;
    if (file->layout == LAYOUT_TEXT)
        return true;
    if (!find_parts(file, &front, error))
        return false;
    if (file->layout == LAYOUT_OLD_BINARY)
        return true;
    file->slot = NEW_ARRAY(int, file->header.element_count);
    for (int element = 0; element < file->header.element_count; element++)
        file->slot[element] = -1;
    for (int part = 0; part < file->part_count; part++)
        if (!read_element_numbers(file, &file->parts[part], error))
            return false;
    return true;
}

/* Where the wanted component is: `size` bytes at start + stride * (place - part's first). */
typedef struct {
    int64_t start, stride, size;
} Records;

static Records records_of(const FieldFile *file, const FieldPart *part, const FieldRequest *request)
{
    const FieldHeader *header = &file->header;
    const int64_t size = (int64_t)field_header_nodes(header) * header->word_size;
    const int64_t start = data_start(file->layout, part->count) + size * request->component;
    const int64_t before = size * field_header_column(header, request->quantity);
    if (file->layout == LAYOUT_OLD_BINARY)
        return (Records){start + before, size * field_header_column(header, MAX_STORED), size};
    return (Records){start + before * part->count,
                     size * field_header_components(header, request->quantity), size};
}

static void convert(const char *bytes, int word_size, bool swapped, int count, double *values)
{
    for (int k = 0; k < count; k++) {
        if (word_size == sizeof(double)) {
            memcpy(&values[k], bytes + k * sizeof(double), sizeof(double));
            if (swapped)
                reverse_words((char *)&values[k], 1, sizeof(double));
        } else {
            float value = 0;
            memcpy(&value, bytes + k * sizeof value, sizeof value);
            if (swapped)
                reverse_words((char *)&value, 1, sizeof value);
            values[k] = value;
        }
    }
}

/* Reads entries from `entry` up to `end`, which are all in one part. */
static bool read_part(const FieldFile *file, const FieldPart *part, const FieldRequest *request,
                      const FieldEntry *entry, const FieldEntry *end, Error *error)
{
    FILE *stream = path_open(part->path, NULL, error);
    if (!stream)
        return false;
    const Records records = records_of(file, part, request);
    const int nodes = field_header_nodes(&file->header);
    char *buffer = memory_resize(NULL, (size_t)(SPAN + records.size), 1);
    bool ok = true;
    while (entry < end && ok) {
        const int first = entry->place;
        const FieldEntry *last = entry;
        while (last + 1 < end && (last[1].place - first) * records.stride <= SPAN &&
               (last[1].place - last->place) * records.stride <= GAP + records.size)
            last++;
        ok =
            read_at(stream, part->path, records.start + (first - part->first) * records.stride,
                    buffer, (size_t)((last->place - first) * records.stride + records.size), error);
        for (; entry <= last && ok; entry++)
            convert(buffer + (entry->place - first) * records.stride, file->header.word_size,
                    part->swapped, nodes, request->values + (size_t)entry->index * (size_t)nodes);
    }
    free(buffer);
    fclose(stream);
    return ok;
}

bool field_binary_read(const FieldFile *file, const FieldRequest *request, Error *error)
{
    const FieldEntry *entry = request->entries;
    for (const FieldPart *part = file->parts; part < file->parts + file->part_count; part++) {
        const FieldEntry *end = entry;
        while (end < request->entries + request->count && end->place < part->first + part->count)
            end++;
        if (end > entry && !read_part(file, part, request, entry, end, error))
            return false;
        entry = end;
    }
    return true;
}
