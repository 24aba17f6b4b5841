#include "results/field_values.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/safe_file.h"
#include "results/field_layout.h"
#include "sem/basis/element.h"

/* The list 0 to count - 1. */
static int *every_element(int count)
{
    int *elements = NEW_ARRAY(int, count);
    for (int k = 0; k < count; k++)
        elements[k] = k;
    return elements;
}

double *field_values_at(const FieldValues *dump, int quantity, int component, int element)
{
    const FieldHeader *header = &dump->header;
    const size_t column = (size_t)field_header_column(header, quantity) + (size_t)component;
    return dump->values + (column * (size_t)header->element_count + (size_t)element) *
                              (size_t)field_header_nodes(header);
}

static bool read_component(const FieldFile *file, int quantity, int component, FieldValues *dump,
                           Error *error)
{
    const FieldHeader *header = &file->header;
    const int count = header->element_count;
    const size_t from = (size_t)field_header_nodes(header);
    const size_t to = (size_t)field_header_nodes(&dump->header);
    const bool raw = quantity == STORED_PRESSURE && header->raw_pressure;
    const bool as_stored = !raw && from == to;
    double *values = field_values_at(dump, quantity, component, 0);
    double *stored = as_stored ? values : NEW_ARRAY(double, (size_t)count *from);
    int *elements = every_element(count);
    const bool ok = field_file_read(file, quantity, component, count, elements, stored, error);
    free(elements);
    if (as_stored)
        return ok;
    const Rule old_rule = field_header_rule(header, quantity);
    const Rule new_rule = rule_gll(dump->header.n);
    Resampler *resampler = resampler_create(header->dim, &old_rule, &new_rule);
    for (size_t element = 0; ok && element < (size_t)count; element++)
        resampler_apply(resampler, stored + element * from, values + element * to);
    resampler_destroy(resampler);
    free(stored);
    return ok;
}

FieldValues *field_values_read(const FieldFile *file, int norder, Error *error)
{
    if (file->header.n > MAX_RULE_POINTS) {
        error_input(error, file->path, 0, "has %d points per direction; use a file with %d at most",
                    file->header.n, MAX_RULE_POINTS);
        return NULL;
    }
    FieldHeader wanted = file->header;
    wanted.owner = 0; /* what is made from these values is no run's result */
    wanted.n = norder > 0 ? norder : wanted.n;
    wanted.raw_pressure = false;
    if (!memory_check(field_header_bytes(&wanted), file->path,
                      "use fewer points per direction, or a larger machine", error))
        return NULL;
    FieldValues *dump = NEW(FieldValues);
    const FieldHeader *header = &dump->header;
    dump->header = wanted;
    dump->values = NEW_ARRAY(double, (size_t)header->element_count *field_header_nodes(header) *
                                         field_header_column(header, MAX_STORED));
    for (int quantity = 0; quantity < MAX_STORED; quantity++)
        for (int c = 0; c < field_header_components(header, quantity); c++)
            if (!read_component(file, quantity, c, dump, error)) {
                field_values_destroy(dump);
                return NULL;
            }
    return dump;
}

void field_values_destroy(FieldValues *dump)
{
    if (dump)
        free(dump->values);
    free(dump);
}

static void copy_element(void *context, int quantity, int component, int index, double *values)
{
    const FieldValues *dump = context;
    memcpy(values, field_values_at(dump, quantity, component, index),
           (size_t)field_header_nodes(&dump->header) * sizeof *values);
}

bool field_values_write_std(const FieldValues *dump, const char *path, Error *error)
{
    int *elements = every_element(dump->header.element_count);
    const FieldSource source = {dump->header.element_count, elements, copy_element, (void *)dump};
    const bool ok = field_file_write(&COMM_SERIAL, path, &dump->header, &source, error);
    free(elements);
    return ok;
}

/* `column` counts the components of all quantities. */
static double value_at(const FieldValues *dump, int column, int element, int node)
{
    return field_values_at(dump, STORED_COORDINATES, column, element)[node];
}

bool field_values_write_old(const FieldValues *dump, const char *path, Error *error)
{
    const FieldHeader *header = &dump->header;
    const int columns = field_header_column(header, MAX_STORED), nodes = field_header_nodes(header);
    SafeFile *file = safe_file_create(path, error);
    if (!file)
        return false;
    FILE *stream = safe_file_stream(file);
    char *line = field_header_format_classic(header);
    const float mark = BYTE_ORDER_MARK;
    fprintf(stream, "%-*s", OLD_TEXT_SIZE, line);
    fwrite(&mark, sizeof mark, 1, stream);
    free(line);
    for (int element = 0; element < header->element_count; element++)
        for (int k = 0; k < columns * nodes; k++) {
            const double value = value_at(dump, k / nodes, element, k % nodes);
            if (fabs(value) > FLT_MAX) {
                safe_file_discard(file);
                return error_failure(error,
                                     "%s: not written, because %g in element %d is too large for 4 "
                                     "bytes; use another layout",
                                     path, value, element + 1);
            }
            fwrite(&(float){(float)value}, sizeof(float), 1, stream);
        }
    return safe_file_commit(file, error);
}

void field_values_print(const FieldValues *dump, FILE *stream)
{
    enum { ESTIMATES_PER_LINE = 6 };
    const FieldHeader *header = &dump->header;
    const int columns = field_header_column(header, MAX_STORED), nodes = field_header_nodes(header);
    const int decimals = header->word_size == sizeof(double) ? 16 : 6;
    char *line = field_header_format_classic(header);
    fprintf(stream, "%s\n", line);
    free(line);
    for (int k = 1; k <= header->element_count; k++)
        fprintf(stream, " 0.0000E+00%s",
                k % ESTIMATES_PER_LINE == 0 || k == header->element_count ? "\n" : "");
    for (int element = 0; element < header->element_count; element++)
        for (int node = 0; node < nodes; node++) {
            for (int column = 0; column < columns; column++)
                fprintf(stream, " % .*E", decimals, value_at(dump, column, element, node));
            fputc('\n', stream);
        }
}
