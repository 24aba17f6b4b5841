/* Writing #std files. After the header and the element numbers the file is a row of sections, each
 * with one record per element: a section for each quantity, [component][node], and then in 3-D one
 * for each quantity's bounds, [component][minimum, maximum], which viewers use to skip elements.
 *
 * A rank makes its records a batch at a time. Alone, it appends them to a stream; with others, it
 * writes them collectively through a view of just its own records. */
#include "results/field_layout.h"

#include <errno.h>
#include <float.h>
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/shared_file.h"

/* Bytes per batch: within the cache for a stream, and enough to repay a collective call. */
enum { STREAM_BATCH = 1 << 18, COLLECTIVE_BATCH = 1 << 20 };

typedef struct {
    const char *path;
    const FieldHeader *header;
    const FieldSource *source;
    FieldEntry *entries; /* [count], by rising element */
    double *values;      /* [node] */
    float *bounds;       /* [quantity][entry][component][minimum, maximum] */

    FILE *stream;       /* NULL if ranks write together */
    SharedFile *shared; /* if they do */
    int most_entries;   /* on any rank */
    int64_t offset;     /* of the next section */

    bool ok; /* a rank that has failed still takes part in every collective call */
    Error *error;
} Writer;

typedef struct {
    int quantity;
    bool is_bounds;
    size_t record_size;
} Section;

static Section section_of(const FieldHeader *header, int quantity, bool is_bounds)
{
    const size_t per_component =
        is_bounds ? (header->dim == 3 ? 2 * sizeof(float) : 0)
                  : (size_t)field_header_nodes(header) * (size_t)header->word_size;
    const size_t components = (size_t)field_header_components(header, quantity);
    return (Section){quantity, is_bounds, components * per_component};
}

static int64_t first_section_offset(const FieldHeader *header)
{
    return STD_HEADER_SIZE + (int64_t)sizeof(int32_t) * header->element_count;
}

static int64_t file_size(const FieldHeader *header)
{
    size_t per_element = 0;
    for (int k = 0; k < 2 * MAX_STORED; k++)
        per_element += section_of(header, k / 2, k % 2).record_size;
    return first_section_offset(header) + (int64_t)per_element * header->element_count;
}

static float *bounds_of(const Writer *writer, int quantity, int entry)
{
    const size_t before = (size_t)field_header_column(writer->header, quantity);
    const size_t components = (size_t)field_header_components(writer->header, quantity);
    return writer->bounds +
           2 * (before * (size_t)writer->source->count + components * (size_t)entry);
}

/* False if a value is not finite, or beyond `limit`. */
static bool find_bounds(const double *values, int count, double limit, float bounds[2])
{
    double least = values[0];
    double greatest = values[0];
    bool is_number = true;
    for (int k = 0; k < count; k++) {
        least = values[k] < least ? values[k] : least;
        greatest = values[k] > greatest ? values[k] : greatest;
        is_number &= !isnan(values[k]);
    }
    bounds[0] = (float)fmin(fmax(least, -FLT_MAX), FLT_MAX);
    bounds[1] = (float)fmin(fmax(greatest, -FLT_MAX), FLT_MAX);
    return is_number && least >= -limit && greatest <= limit;
}

static void make_record(Writer *writer, int quantity, int entry, void *record)
{
    const FieldSource *source = writer->source;
    const int nodes = field_header_nodes(writer->header);
    const bool is_single = writer->header->word_size == sizeof(float);
    float *bounds = bounds_of(writer, quantity, entry);
    for (int k = 0; k < field_header_components(writer->header, quantity) && writer->ok; k++) {
        double *values = is_single ? writer->values : (double *)record + k * nodes;
        source->fill(source->context, quantity, k, writer->entries[entry].index, values);
        if (!find_bounds(values, nodes, is_single ? FLT_MAX : DBL_MAX, bounds + 2 * k))
            writer->ok = error_failure(writer->error,
                                       "%s: not written, because a value of the %s in element %d "
                                       "is not finite or too large; the solution has diverged",
                                       writer->path, field_stored_name(quantity).text,
                                       writer->entries[entry].place + 1);
        else if (is_single)
            for (int node = 0; node < nodes; node++)
                ((float *)record)[k * nodes + node] = (float)values[node];
    }
}

static void view_own_records(Writer *writer, size_t record_size)
{
    const int count = writer->source->count;
    int *places = NEW_ARRAY(int, count);
    for (int k = 0; k < count; k++)
        places[k] = writer->entries[k].place;
    shared_file_choose(writer->shared, writer->offset, record_size, count, places);
    free(places);
}

static void write_batch(Writer *writer, const void *records, size_t size)
{
    if (!writer->stream)
        shared_file_write(writer->shared, records, size);
    else if (writer->ok && fwrite(records, 1, size, writer->stream) != size)
        writer->ok = safe_file_failure(writer->error, writer->path, errno);
}

static void write_section(Writer *writer, Section section)
{
    const size_t size = section.record_size;
    if (size == 0)
        return;
    if (!writer->stream)
        view_own_records(writer, size);
    const int fitting = 1 + (int)((writer->stream ? STREAM_BATCH : COLLECTIVE_BATCH) / size);
    const int batch = fitting < writer->most_entries ? fitting : writer->most_entries;
    char *records = memory_zeroed((size_t)batch, size);
    for (int first = 0; first < writer->most_entries; first += batch) {
        const int left = writer->source->count > first ? writer->source->count - first : 0;
        const int count = left < batch ? left : batch;
        for (int k = 0; k < count; k++) {
            char *record = records + (size_t)k * size;
            if (section.is_bounds)
                memcpy(record, bounds_of(writer, section.quantity, first + k), size);
            else
                make_record(writer, section.quantity, first + k, record);
        }
        write_batch(writer, records, (size_t)count * size);
    }
    free(records);
    writer->offset += (int64_t)size * writer->header->element_count;
}

static void write_sections(Writer *writer)
{
    const FieldHeader *header = writer->header;
    const int count = writer->source->count;
    writer->entries = field_entries_sorted(count, writer->source->elements, NULL);
    writer->values = NEW_ARRAY(double, field_header_nodes(header));
    writer->bounds = NEW_ARRAY(float, 2L * field_header_column(header, MAX_STORED) * count);
    writer->offset = first_section_offset(header);
    for (int is_bounds = 0; is_bounds < 2; is_bounds++)
        for (int quantity = 0; quantity < MAX_STORED; quantity++)
            write_section(writer, section_of(header, quantity, is_bounds));
    free(writer->entries);
    free(writer->values);
    free(writer->bounds);
}

/* `file` is NULL except on rank 0. */
static void write_together(Writer *writer, const Comm *comm, const SafeFile *file)
{
    writer->shared = shared_file_open(comm, file, writer->path, writer->error);
    writer->ok = writer->shared != NULL;
    if (!writer->ok)
        return;
    write_sections(writer);
    Error later;
    if (!shared_file_close(writer->shared, false, writer->ok ? writer->error : &later))
        writer->ok = false;
}

/* Creates the temporary at its full size, with the header and the element numbers. */
static SafeFile *begin_file(const char *path, const FieldHeader *header, Error *error)
{
    SafeFile *file = safe_file_create(path, error);
    if (!file || !safe_file_reserve(file, file_size(header), error)) {
        safe_file_discard(file);
        return NULL;
    }
    FILE *stream = safe_file_stream(file);
    char text[STD_TEXT_SIZE + 1];
    field_header_format_std(header, text);
    fputs(text, stream);
    const float mark = BYTE_ORDER_MARK;
    fwrite(&mark, sizeof mark, 1, stream);
    for (int32_t number = 1; number <= header->element_count; number++)
        fwrite(&number, sizeof number, 1, stream);
    fflush(stream);
    return file;
}

bool field_file_write(const Comm *comm, const char *path, const FieldHeader *header,
                      const FieldSource *source, Error *error)
{
    const double total = comm_sum_one(comm, source->count);
    if (total != header->element_count)
        return error_failure(error,
                             "%s: not written, because the ranks hold %.0f of its %d elements",
                             path, total, header->element_count);
    SafeFile *file = comm->rank == 0 ? begin_file(path, header, error) : NULL;
    if (!comm_agree(comm, comm->rank != 0 || file, error))
        return false;

    Writer writer = {.path = path, .header = header, .source = source, .ok = true, .error = error};
    writer.most_entries = (int)comm_max_one(comm, source->count);
    if (comm->size > 1) {
        write_together(&writer, comm, file);
    } else {
        writer.stream = safe_file_stream(file);
        write_sections(&writer);
    }
    if (!comm_agree(comm, writer.ok, error)) {
        safe_file_discard(file);
        return false;
    }
    return comm_agree(comm, !file || safe_file_commit(file, error), error);
}
