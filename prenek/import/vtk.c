/* The cells of a VTK unstructured grid (.vtu), and boundary faces from polygonal data (.vtp). */
#include <string.h>

#include "base/path.h"
#include "prenek/import/formats.h"
#include "prenek/import/vtk_xml.h"
#include "prenek/point_index.h"

#define HEXAHEDRON_20 "0 1 2 3 4 5 6 7 01 12 23 30 45 56 67 74 04 15 26 37"
#define PRISM_15 "0 1 2 3 4 5 01 12 20 34 45 53 03 14 25"

enum { VTK_LINE = 3, VTK_TRIANGLE = 5, VTK_QUAD = 9 };

static const PieceType types[] = {
    {1, SHAPE_POINT, "0"},
    {VTK_LINE, SHAPE_LINE, "0 1"},
    {21, SHAPE_LINE, "0 1 01"},
    {VTK_TRIANGLE, SHAPE_TRIANGLE, "0 1 2"},
    {22, SHAPE_TRIANGLE, "0 1 2 01 12 20"},
    {8, SHAPE_QUADRANGLE, "0 1 3 2"},
    {VTK_QUAD, SHAPE_QUADRANGLE, "0 1 2 3"},
    {23, SHAPE_QUADRANGLE, "0 1 2 3 01 12 23 30"},
    {28, SHAPE_QUADRANGLE, "0 1 2 3 01 12 23 30 x"},
    {10, SHAPE_TETRAHEDRON, "0 1 2 3"},
    {24, SHAPE_TETRAHEDRON, "0 1 2 3 01 12 20 03 13 23"},
    {13, SHAPE_PRISM, "0 2 1 3 5 4"},
    {26, SHAPE_PRISM, PRISM_15},
    {32, SHAPE_PRISM, PRISM_15 " x x x"},
    {11, SHAPE_HEXAHEDRON, "0 1 3 2 4 5 7 6"},
    {12, SHAPE_HEXAHEDRON, "0 1 2 3 4 5 6 7"},
    {25, SHAPE_HEXAHEDRON, HEXAHEDRON_20},
    {29, SHAPE_HEXAHEDRON, HEXAHEDRON_20 " x x x x x x x"},
    {0},
};

typedef struct {
    size_t count;
    double *values;
} Values;

/* The points of one piece of the file, and one of its lists of cells. */
typedef struct {
    Scanner *in;
    Soup *soup;
    Values points, connectivity, offsets, regions;
    int *nodes; /* [point]: in the soup, or -1 */
} Part;

static Values array_of(const VtkFile *file, int piece, const char *parent, const char *name)
{
    Values array = {0};
    array.values = vtk_array(file, piece, parent, name, &array.count);
    return array;
}

/* `region_names` are those that programs give to the array which numbers regions. */
static void part_read(Part *part, const VtkFile *file, int piece, const char *list)
{
    static const char *const region_names[] = {"ModelFaceID",   "gmsh:physical", "CellEntityIds",
                                               "ModelRegionID", "BoundaryID",    "MaterialID"};
    part->points = array_of(file, piece, "Points", NULL);
    part->connectivity = array_of(file, piece, list, "connectivity");
    part->offsets = array_of(file, piece, list, "offsets");
    for (int k = 0; k < COUNT_OF(region_names) && !part->regions.values; k++)
        part->regions = array_of(file, piece, "CellData", region_names[k]);
    part->nodes = NEW_ARRAY(int, part->points.count / 3);
}

static void part_clear(Part *part)
{
    free(part->points.values);
    free(part->connectivity.values);
    free(part->offsets.values);
    free(part->regions.values);
    free(part->nodes);
}

/* Fills nodes[] for one cell, and returns how many it has; 0 if they are too many or unsound. */
static int cell_nodes(const Part *part, size_t cell, int nodes[MAX_PIECE_NODES])
{
    const double first = cell ? part->offsets.values[cell - 1] : 0,
                 end = part->offsets.values[cell];
    const size_t points = part->points.count / 3;
    if (!(first >= 0 && first < end && end <= (double)part->connectivity.count &&
          end - first <= MAX_PIECE_NODES))
        return 0;
    for (int k = 0; k < (int)(end - first); k++) {
        const double point = part->connectivity.values[(size_t)first + (size_t)k];
        if (!(point >= 0 && point < (double)points))
            return 0;
        nodes[k] = part->nodes[(size_t)point];
    }
    return (int)(end - first);
}

static int region_label(const Part *part, size_t cell)
{
    if (part->regions.count != part->offsets.count)
        return -1;
    char number[32];
    snprintf(number, sizeof number, "%.10g", part->regions.values[cell]);
    return soup_label(part->soup, number);
}

static void add_cells(const Part *part, const Values *codes)
{
    for (size_t k = 0; k < part->offsets.count && !part->in->failed; k++) {
        const double code = k < codes->count ? codes->values[k] : 0;
        const PieceType *type = code >= 0 && code < 256 ? piece_type(types, (long)code) : NULL;
        int nodes[MAX_PIECE_NODES];
        if (!type)
            scanner_fail(part->in,
                         "VTK's cell type %g is not supported; use linear or quadratic triangles, "
                         "quadrangles, tetrahedra, wedges or hexahedra",
                         code);
        else if (cell_nodes(part, k, nodes) != piece_node_count(type))
            scanner_fail(part->in, "the points of cell %zu do not fit it; write the file again", k);
        else
            soup_add_piece(part->soup, type, nodes, region_label(part, k));
    }
}

void vtu_read(Scanner *scanner, Soup *soup)
{
    VtkFile *file = vtk_open(scanner);
    for (int piece = 0; file && piece < vtk_piece_count(file); piece++) {
        Part part = {.in = scanner, .soup = soup};
        part_read(&part, file, piece, "Cells");
        for (size_t k = 0; k < part.points.count / 3; k++) {
            part.nodes[k] = soup->node_count;
            soup_add_node(soup, -1, vector_from(part.points.values + 3 * k));
        }
        Values codes = array_of(file, piece, "Cells", "types");
        add_cells(&part, &codes);
        free(codes.values);
        part_clear(&part);
    }
    vtk_close(file);
}

/* A .vtp often has its points in single precision. */
static void match_points(const Part *part)
{
    const Soup *soup = part->soup;
    PointIndex index = {0};
    double reach = 0;
    for (int k = 0; k < soup->node_count; k++) {
        point_index_add(&index, soup->nodes[k], k);
        reach = fmax(reach, 1e-5 * vector_length(soup->nodes[k]));
    }
    point_index_sort(&index);
    for (size_t k = 0; k < part->points.count / 3; k++) {
        const Vector point = vector_from(part->points.values + 3 * k);
        double least = INFINITY;
        part->nodes[k] = -1;
        for (const IndexedPoint *near = NULL;
             (near = point_index_next(&index, point, reach, near));)
            if (vector_distance(near->point, point) < least) {
                least = vector_distance(near->point, point);
                part->nodes[k] = near->number;
            }
    }
    free(index.items);
}

/* The file's name is the boundary's, unless the file numbers several. */
static int add_faces(const Part *part, bool lines, int file_label)
{
    bool several = false;
    for (size_t k = 1; k < part->regions.count; k++)
        several |= part->regions.values[k] != part->regions.values[0];
    int added = 0;
    for (size_t k = 0; k < part->offsets.count; k++) {
        int nodes[MAX_PIECE_NODES];
        const int count = cell_nodes(part, k, nodes);
        bool matched = lines ? count >= 2 : count == 3 || count == 4;
        for (int i = 0; i < count; i++)
            matched = matched && nodes[i] >= 0;
        const int code = lines ? VTK_LINE : count == 3 ? VTK_TRIANGLE : VTK_QUAD;
        for (int i = 0; matched && i < (lines ? count - 1 : 1); i++, added++)
            soup_add_piece(part->soup, piece_type(types, code), nodes + i,
                           several ? region_label(part, k) : file_label);
    }
    return added;
}

int vtp_read(Scanner *scanner, Soup *soup)
{
    VtkFile *file = vtk_open(scanner);
    char *name = path_without_extension(path_name(scanner->path));
    bool solid = false;
    for (int k = 0; k < soup->piece_count; k++)
        solid |= shape_dim(soup->pieces[k].type->shape) == 3;
    int added = 0;
    for (int piece = 0; file && piece < vtk_piece_count(file); piece++) {
        Part part = {.in = scanner, .soup = soup};
        part_read(&part, file, piece, solid ? "Polys" : "Lines");
        match_points(&part);
        added += add_faces(&part, !solid, soup_label(soup, name));
        part_clear(&part);
    }
    free(name);
    vtk_close(file);
    return added;
}
