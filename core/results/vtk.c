/* An array is cut into blocks, each compressed by zlib. A header of their sizes and then the blocks
 * are written in base 64 (VTK User's Guide, "VTK File Formats"). The file has version 1.0, which
 * meshio needs, and so the node order that VTK gave Lagrange hexahedra before its release 9. */
#include "results/vtk.h"

#include <string.h>
#include <zlib.h>

#include "base/memory.h"
#include "base/safe_file.h"
#include "base/text.h"
#include "mesh/reference.h"
#include "sem/basis/element.h"

enum { BLOCK_BYTES = 1 << 20 };
enum { LINEAR_QUAD = 9, LINEAR_HEXAHEDRON = 12, LAGRANGE_QUAD = 70, LAGRANGE_HEXAHEDRON = 72 };

/* VTK's order of corners, edges and faces, in the numbers of mesh/mesh.h. */
static const int CORNERS[MAX_CORNERS] = {0, 1, 3, 2, 4, 5, 7, 6};
static const int EDGES[MAX_EDGES] = {0, 5, 1, 4, 2, 7, 3, 6, 8, 9, 10, 11};

static void write_base64(FILE *stream, const void *data, size_t size)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    const unsigned char *bytes = data;
    for (size_t at = 0; at < size; at += 3) {
        unsigned group = 0;
        for (size_t k = at; k < at + 3; k++)
            group = group << 8 | (k < size ? bytes[k] : 0);
        for (size_t k = 0; k < 4; k++)
            putc_unlocked(at + k <= size ? digits[group >> (18 - 6 * k) & 63] : '=', stream);
    }
}

/* As an attribute, in ASCII. What XML has no way to hold becomes a question mark. */
static void write_escaped(FILE *stream, const char *text)
{
    while (*text) {
        const uint32_t code = text_next_character(&text);
        const bool legal = code == '\t' || code == '\n' || code == '\r' ||
                           (code >= ' ' && code < 0xD800) || (code >= 0xE000 && code < 0xFFFE) ||
                           (code >= 0x10000 && code <= 0x10FFFF);
        if (code >= ' ' && code <= '~' && !strchr("&<>\"", (int)code))
            fputc((int)code, stream);
        else
            fprintf(stream, "&#%u;", legal ? code : '?');
    }
}

/* Frees `data`. */
static bool write_array(FILE *stream, const char *type, VtkArray array, void *data, size_t size)
{
    const size_t blocks = (size + BLOCK_BYTES - 1) / BLOCK_BYTES;
    uint64_t *header = NEW_ARRAY(uint64_t, 3 + blocks);
    Bytef *packed = memory_resize(NULL, blocks, compressBound(BLOCK_BYTES));
    size_t used = 0;
    bool ok = true;
    header[0] = blocks;
    header[1] = BLOCK_BYTES;
    header[2] = size % BLOCK_BYTES;
    for (size_t k = 0; ok && k < blocks; k++) {
        const size_t start = k * BLOCK_BYTES;
        uLongf length = compressBound(BLOCK_BYTES);
        ok = compress2(packed + used, &length, (const Bytef *)data + start,
                       k + 1 < blocks ? BLOCK_BYTES : size - start, Z_BEST_SPEED) == Z_OK;
        header[3 + k] = length;
        used += length;
    }
    fprintf(stream, "<DataArray type=\"%s\" Name=\"", type);
    write_escaped(stream, array.name);
    fprintf(stream, "\"%s format=\"binary\">\n",
            array.components > 1 ? " NumberOfComponents=\"3\"" : "");
    write_base64(stream, header, (3 + blocks) * sizeof *header);
    write_base64(stream, packed, used);
    fputs("\n</DataArray>\n", stream);
    free(header);
    free(packed);
    free(data);
    return ok;
}

static bool write_point_array(FILE *stream, const VtkGrid *grid, int number)
{
    const VtkArray array = number == VTK_POSITIONS ? (VtkArray){"Points", 3} : grid->arrays[number];
    const size_t nodes = (size_t)integer_power(grid->n, grid->dim),
                 width = (size_t)array.components;
    const size_t count = (size_t)grid->element_count * nodes * width;
    const Rule lobatto = rule_gll(grid->n);
    Rule points = lobatto;
    for (int i = 0; grid->lagrange && i < grid->n; i++)
        points.points[i] = -1 + 2.0 * i / (grid->n - 1);
    Resampler *resampler = resampler_create(grid->dim, &lobatto, &points);
    double *all = NEW_ARRAY(double, count), *nodal = NEW_ARRAY(double, 2 * nodes);
    for (int element = 0; element < grid->element_count; element++)
        for (size_t c = 0; c < width; c++) {
            grid->fill(grid->context, number, (int)c, element, nodal);
            resampler_apply(resampler, nodal, nodal + nodes);
            for (size_t p = 0; p < nodes; p++)
                all[((size_t)element * nodes + p) * width + c] = nodal[nodes + p];
        }
    free(nodal);
    resampler_destroy(resampler);
    return write_array(stream, "Float64", array, all, count * sizeof *all);
}

/* The node at a corner of the box that starts at node 0 and is `size` nodes long. */
static int corner_node(int n, int corner, int size)
{
    return size * node_at(n, 0, CORNERS[corner] % 2, CORNERS[corner] / 2 % 2, CORNERS[corner] / 4);
}

/* Corners, then the insides of edges, of faces and of the element. */
static void order_lagrange(int dim, int n, int *order)
{
    const int inner = n - 2;
    for (int corner = 0; corner < 1 << dim; corner++)
        *order++ = corner_node(n, corner, n - 1);
    for (int edge = 0; edge < (dim == 3 ? MAX_EDGES : 4); edge++)
        for (int k = 1; k <= inner; k++)
            *order++ = edge_node(n, EDGES[edge], k);
    for (int face = 0; dim == 3 && face < MAX_FACES; face++)
        for (int k = 0; k < inner * inner; k++)
            *order++ = face_node(n, face, 1 + k % inner + n * (1 + k / inner));
    for (int k = 0; k < integer_power(inner, dim); k++)
        *order++ = node_at(n, 0, 1 + k % inner, 1 + k / inner % inner,
                           dim == 3 ? 1 + k / inner / inner : 0);
}

static void order_linear(int dim, int n, int *order)
{
    const int cells = n - 1;
    for (int k = 0; k < integer_power(cells, dim); k++)
        for (int corner = 0; corner < 1 << dim; corner++)
            *order++ = node_at(n, 0, k % cells, k / cells % cells, k / cells / cells) +
                       corner_node(n, corner, 1);
}

static size_t cells_per_element(const VtkGrid *grid)
{
    return grid->lagrange ? 1 : (size_t)integer_power(grid->n - 1, grid->dim);
}

static bool write_cells(FILE *stream, const VtkGrid *grid)
{
    const size_t nodes = (size_t)integer_power(grid->n, grid->dim);
    const size_t size = grid->lagrange ? nodes : (size_t)1 << grid->dim;
    const size_t each = cells_per_element(grid) * size;
    const size_t cells = cells_per_element(grid) * (size_t)grid->element_count;
    static const uint8_t kinds[2][2] = {{LINEAR_QUAD, LINEAR_HEXAHEDRON},
                                        {LAGRANGE_QUAD, LAGRANGE_HEXAHEDRON}};
    int *order = NEW_ARRAY(int, each);
    (grid->lagrange ? order_lagrange : order_linear)(grid->dim, grid->n, order);
    int64_t *points = NEW_ARRAY(int64_t, size * cells), *offsets = NEW_ARRAY(int64_t, cells);
    uint8_t *types = NEW_ARRAY(uint8_t, cells);
    for (size_t k = 0; k < cells * size; k++)
        points[k] = (int64_t)(k / each * nodes) + order[k % each];
    for (size_t k = 0; k < cells; k++) {
        offsets[k] = (int64_t)((k + 1) * size);
        types[k] = kinds[grid->lagrange][grid->dim - 2];
    }
    free(order);
    bool ok = write_array(stream, "Int64", (VtkArray){"connectivity", 1}, points,
                          cells * size * sizeof *points);
    ok = write_array(stream, "Int64", (VtkArray){"offsets", 1}, offsets, cells * sizeof *offsets) &&
         ok;
    return write_array(stream, "UInt8", (VtkArray){"types", 1}, types, cells) && ok;
}

bool vtk_write_grid(const char *path, const VtkGrid *grid, Error *error)
{
    SafeFile *file = safe_file_create(path, error);
    if (!file)
        return false;
    FILE *stream = safe_file_stream(file);
    const size_t count = (size_t)grid->element_count;
    fprintf(stream,
            "<?xml version=\"1.0\"?>\n"
            "<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"%sEndian\" "
            "header_type=\"UInt64\" compressor=\"vtkZLibDataCompressor\">\n<UnstructuredGrid>\n"
            "<FieldData>\n<DataArray type=\"Float64\" Name=\"TimeValue\" NumberOfTuples=\"1\" "
            "format=\"ascii\">%.17g</DataArray>\n</FieldData>\n"
            "<Piece NumberOfPoints=\"%zu\" NumberOfCells=\"%zu\">\n<Points>\n",
            __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "Big" : "Little", grid->time,
            count * (size_t)integer_power(grid->n, grid->dim), count * cells_per_element(grid));
    bool ok = write_point_array(stream, grid, VTK_POSITIONS);
    fputs("</Points>\n<Cells>\n", stream);
    ok = ok && write_cells(stream, grid);
    fputs("</Cells>\n<PointData>\n", stream);
    for (int array = 0; ok && array < grid->array_count; array++)
        ok = write_point_array(stream, grid, array);
    fputs("</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n", stream);
    if (ok)
        return safe_file_commit(file, error);
    safe_file_discard(file);
    return error_failure(error, "%s: there is too little memory to compress it", path);
}

bool vtk_write_series(const char *path, int count, char *const *files, const double *times,
                      Error *error)
{
    SafeFile *file = safe_file_create(path, error);
    if (!file)
        return false;
    FILE *stream = safe_file_stream(file);
    fputs("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n",
          stream);
    for (int k = 0; k < count; k++) {
        fprintf(stream, "<DataSet timestep=\"%.15g\" part=\"0\" file=\"", times[k]);
        write_escaped(stream, files[k]);
        fputs("\"/>\n", stream);
    }
    fputs("</Collection>\n</VTKFile>\n", stream);
    return safe_file_commit(file, error);
}
