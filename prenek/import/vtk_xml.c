#include "prenek/import/vtk_xml.h"

#include <expat.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <zlib.h>

#include "base/memory.h"

/* New Expat prefers 64-bit forms of the functions that give positions. Older ones lack those, and
 * the plain forms return a long, which is enough. */
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

enum { WORD_SIZE = 64, DEEPEST_NESTING = 64 };
enum { DEFLATE_LIMIT = 1100 }; /* zlib packs at most 1032 bytes into one */

typedef struct {
    int piece;
    char parent[WORD_SIZE], name[WORD_SIZE], type[WORD_SIZE], format[WORD_SIZE];
    long long offset;
    long start, end; /* of its own text in the file */
} Array;

struct VtkFile {
    Scanner *in;
    XML_Parser parser;
    bool swapped, compressed, appended_raw;
    int header_size, piece_count, depth, array_count;
    char parent[WORD_SIZE];
    Array *arrays;
    const char *appended;
};

static const char *attribute(const char **attributes, const char *key)
{
    while (*attributes && strcmp(*attributes, key) != 0)
        attributes += 2;
    return *attributes ? attributes[1] : "";
}

static void read_heading(VtkFile *file, const char **attributes)
{
    const char *compressor = attribute(attributes, "compressor");
    const bool big = number_from_bytes("\0\1", 2, 'u', false) == 1;
    file->swapped = text_equal(attribute(attributes, "byte_order"), "BigEndian") != big;
    file->header_size = text_equal(attribute(attributes, "header_type"), "UInt64") ? 8 : 4;
    file->compressed = *compressor != '\0';
    if (file->compressed && !text_find(compressor, "ZLib"))
        scanner_fail(file->in, "the compressor %.40s is not supported; save with ZLib or none",
                     compressor);
}

/* An array's text ends at the next tag, be that its own end or a child's start. */
static void end_text(VtkFile *file)
{
    Array *last = file->array_count ? &file->arrays[file->array_count - 1] : NULL;
    if (last && last->end == 0)
        last->end = XML_GetCurrentByteIndex(file->parser);
}

static void refuse(VtkFile *file, const char *fault)
{
    file->in->at = file->in->bytes + XML_GetCurrentByteIndex(file->parser);
    scanner_fail(file->in, "%s, as no VTK file does; write it again with ParaView or meshio",
                 fault);
    XML_StopParser(file->parser, XML_FALSE);
}

/* Entities could make a small file stand for a huge one. */
static void begin_doctype(void *context, const char *name, const char *system,
                          const char *public_name, int has_declarations)
{
    (void)name, (void)system, (void)public_name;
    if (has_declarations)
        refuse(context, "the file declares a document type of its own");
}

static void begin_element(void *context, const char *tag, const char **attributes)
{
    VtkFile *file = context;
    end_text(file);
    if (++file->depth > DEEPEST_NESTING) {
        refuse(file, "the tags nest too deeply");
    } else if (strcmp(tag, "VTKFile") == 0) {
        read_heading(file, attributes);
    } else if (strcmp(tag, "Piece") == 0) {
        file->piece_count++;
    } else if (strcmp(tag, "AppendedData") == 0) {
        const char *after = file->in->bytes + XML_GetCurrentByteIndex(file->parser);
        file->appended = bytes_find(after, file->in->end, "_");
        file->appended_raw = text_equal(attribute(attributes, "encoding"), "raw");
        XML_StopParser(file->parser, XML_FALSE); /* raw data is no XML */
    } else if (strcmp(tag, "DataArray") == 0) {
        file->arrays = memory_grow(file->arrays, (size_t)file->array_count, sizeof(Array));
        Array *array = &file->arrays[file->array_count++];
        array->piece = file->depth == 5 ? file->piece_count - 1 : -1;
        memcpy(array->parent, file->parent, WORD_SIZE);
        snprintf(array->name, WORD_SIZE, "%s", attribute(attributes, "Name"));
        snprintf(array->type, WORD_SIZE, "%s", attribute(attributes, "type"));
        snprintf(array->format, WORD_SIZE, "%s", attribute(attributes, "format"));
        array->offset = strtoll(attribute(attributes, "offset"), NULL, 10);
        array->start =
            XML_GetCurrentByteIndex(file->parser) + XML_GetCurrentByteCount(file->parser);
    } else if (file->depth == 4) {
        snprintf(file->parent, WORD_SIZE, "%s", tag);
    }
}

static void end_element(void *context, const char *tag)
{
    (void)tag;
    VtkFile *file = context;
    end_text(file);
    file->depth--;
}

VtkFile *vtk_open(Scanner *scanner)
{
    VtkFile *file = NEW(VtkFile);
    *file = (VtkFile){scanner, XML_ParserCreate("UTF-8"), .header_size = 4};
    XML_SetUserData(file->parser, file);
    XML_SetElementHandler(file->parser, begin_element, end_element);
    XML_SetStartDoctypeDeclHandler(file->parser, begin_doctype);
    enum { CHUNK = 1 << 24 };
    bool parsed = true;
    for (const char *at = scanner->bytes; parsed && at < scanner->end;) {
        const int size = scanner->end - at > CHUNK ? CHUNK : (int)(scanner->end - at);
        parsed = XML_Parse(file->parser, at, size, at + size == scanner->end) == XML_STATUS_OK;
        at += size;
    }
    if (!parsed && !file->appended && !scanner->failed) {
        scanner->failed = true;
        error_input(scanner->error, scanner->path, (long)XML_GetCurrentLineNumber(file->parser),
                    "this is not sound XML (%s); it may be cut off, so write it again",
                    XML_ErrorString(XML_GetErrorCode(file->parser)));
    }
    if (!scanner->failed)
        return file;
    vtk_close(file);
    return NULL;
}

void vtk_close(VtkFile *file)
{
    if (!file)
        return;
    XML_ParserFree(file->parser);
    free(file->arrays);
    free(file);
}

int vtk_piece_count(const VtkFile *file)
{
    return file->piece_count;
}

/* Bytes that are stored raw or in base64, where a padded run may be followed by another. */
typedef struct {
    const char *at, *end;
    bool raw;
    unsigned bits;
    int bit_count;
} Stream;

static bool stream_read(Stream *stream, size_t size, unsigned char *bytes)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    size_t done = 0;
    for (; done < size && stream->at < stream->end; stream->at++) {
        const char *digit = stream->raw || !*stream->at ? NULL : strchr(digits, *stream->at);
        if (stream->raw) {
            bytes[done++] = (unsigned char)*stream->at;
        } else if (digit) {
            stream->bits = stream->bits << 6 | (unsigned)(digit - digits);
            stream->bit_count += 6;
            if (stream->bit_count >= 8)
                bytes[done++] = (unsigned char)(stream->bits >> (stream->bit_count -= 8));
        } else if (*stream->at == '=') {
            stream->bit_count = 0;
        }
    }
    return done == size;
}

/* A size of at most `limit` times the bytes left; or else SIZE_MAX. */
static size_t read_size(const VtkFile *file, Stream *stream, double limit)
{
    unsigned char bytes[8] = {0};
    if (!stream_read(stream, (size_t)file->header_size, bytes))
        return SIZE_MAX;
    const double size = number_from_bytes(bytes, file->header_size, 'u', file->swapped);
    return size <= limit * (double)(stream->end - stream->at) ? (size_t)size : SIZE_MAX;
}

/* The header gives the number of blocks, their size, that of the last, and each one's packed size.
 * Returns the packed sizes, or NULL unless the file can hold them and they can hold `size`. */
static size_t *read_block_sizes(const VtkFile *file, Stream *stream, size_t *blocks, size_t *full,
                                size_t *size)
{
    *blocks = read_size(file, stream, 1.0 / file->header_size);
    *full = read_size(file, stream, 1e9);
    const size_t last = read_size(file, stream, DEFLATE_LIMIT);
    if (*blocks == SIZE_MAX || *full == SIZE_MAX || last == SIZE_MAX || last > *full)
        return NULL;
    size_t *packed = NEW_ARRAY(size_t, *blocks);
    double stored = 0, unpacked = 0;
    for (size_t k = 0; k < *blocks; k++) {
        stored += (double)(packed[k] = read_size(file, stream, 1));
        unpacked += (double)(k + 1 == *blocks && last > 0 ? last : *full);
    }
    if (stored <= (double)(stream->end - stream->at) && unpacked <= DEFLATE_LIMIT * stored) {
        *size = (size_t)unpacked;
        return packed;
    }
    free(packed);
    return NULL;
}

static unsigned char *read_compressed(const VtkFile *file, Stream *stream, int width, size_t *size)
{
    size_t blocks = 0, full = 0;
    size_t *packed = read_block_sizes(file, stream, &blocks, &full, size);
    Scanner *in = file->in;
    const double need = (double)*size * (1 + (double)sizeof(double) / width);
    in->failed = packed && !memory_check(need, in->path, "use a smaller mesh", in->error);
    unsigned char *bytes = packed && !in->failed ? memory_resize(NULL, *size, 1) : NULL;
    for (size_t k = 0; bytes && k < blocks; k++) {
        const size_t expected = k + 1 < blocks ? full : *size - k * full;
        uLongf length = expected;
        unsigned char *block = memory_resize(NULL, packed[k], 1);
        if (!stream_read(stream, packed[k], block) ||
            uncompress(bytes + k * full, &length, block, packed[k]) != Z_OK || length != expected) {
            free(bytes);
            bytes = NULL;
        }
        free(block);
    }
    free(packed);
    return bytes;
}

static unsigned char *read_bytes(const VtkFile *file, const Array *array, int width, size_t *size)
{
    Stream stream = {.at = file->in->bytes + array->start, .end = file->in->bytes + array->end};
    if (text_equal(array->format, "appended")) {
        if (!file->appended || array->offset < 0 || array->offset >= file->in->end - file->appended)
            return NULL;
        stream =
            (Stream){file->appended + 1 + array->offset, file->in->end, .raw = file->appended_raw};
    }
    if (file->compressed)
        return read_compressed(file, &stream, width, size);
    *size = read_size(file, &stream, 1);
    unsigned char *bytes = *size == SIZE_MAX ? NULL : memory_resize(NULL, *size, 1);
    if (bytes && stream_read(&stream, *size, bytes))
        return bytes;
    free(bytes);
    return NULL;
}

static double *read_binary(const VtkFile *file, const Array *array, size_t *count)
{
    const long bits = strtol(array->type + strcspn(array->type, "123456789"), NULL, 10);
    const char kind = (char)(*array->type == 'F' ? 'f' : *array->type == 'U' ? 'u' : 'i');
    size_t size = 0;
    const bool known = bits == 32 || bits == 64 || (kind != 'f' && (bits == 8 || bits == 16));
    const int width = known ? (int)bits / 8 : 1;
    unsigned char *bytes = known ? read_bytes(file, array, width, &size) : NULL;
    if (!bytes) {
        file->in->at = file->in->bytes + array->start;
        scanner_fail(file->in, "the array '%s' is cut off or damaged; write the file again",
                     *array->name ? array->name : array->parent);
        return NULL;
    }
    *count = size / (size_t)width;
    double *values = NEW_ARRAY(double, *count);
    for (size_t k = 0; k < *count; k++)
        values[k] = number_from_bytes(bytes + k * (size_t)width, width, kind, file->swapped);
    free(bytes);
    return values;
}

static double *read_text(const VtkFile *file, const Array *array, size_t *count)
{
    Scanner *in = file->in;
    double *values = NULL;
    for (in->at = in->bytes + array->start;
         scanner_has_more(in) && in->at < in->bytes + array->end;) {
        values = memory_grow(values, *count, sizeof *values);
        values[(*count)++] = scanner_real(in, 0);
    }
    in->at = in->bytes;
    return values;
}

double *vtk_array(const VtkFile *file, int piece, const char *parent, const char *name,
                  size_t *count)
{
    *count = 0;
    for (const Array *array = file->arrays; array < file->arrays + file->array_count; array++)
        if (array->piece == piece && strcmp(array->parent, parent) == 0 &&
            (!name || text_equal(array->name, name)) && !file->in->failed)
            return (text_equal(array->format, "ascii") ? read_text : read_binary)(file, array,
                                                                                  count);
    return NULL;
}

const char *vtk_whole_cell_array(const VtkFile *file, int piece, int index)
{
    for (const Array *array = file->arrays; array < file->arrays + file->array_count; array++)
        if (array->piece == piece && strcmp(array->parent, "CellData") == 0 &&
            text_find(array->type, "Int") && index-- == 0)
            return array->name;
    return NULL;
}
