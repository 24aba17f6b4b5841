/* The cells of a VTK unstructured grid (.vtu). */
#include "prenek/import/formats.h"
#include "prenek/import/vtk_part.h"

#define HEXAHEDRON_20 "0 1 2 3 4 5 6 7 01 12 23 30 45 56 67 74 04 15 26 37"
#define PRISM_15 "0 1 2 3 4 5 01 12 20 34 45 53 03 14 25"

enum { VTK_EMPTY, VTK_VERTEX, VTK_POLY_VERTEX, VTK_LINE, VTK_POLY_LINE, VTK_TRIANGLE, VTK_STRIP };
enum { VTK_POLYGON = 7, VTK_QUAD = 9 };

static const PieceType types[] = {
    {VTK_VERTEX, SHAPE_POINT, "0"},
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

const PieceType *vtk_piece_type(long code)
{
    return piece_type(types, code);
}

static bool is_blanked(const VtkPart *part, size_t cell, const int *points, int count)
{
    bool blanked = vtk_flags(&part->ghost_cells, cell) & (VTK_HIDDEN_CELL | VTK_REFINED_CELL);
    for (int k = 0; k < count; k++)
        blanked |= (vtk_flags(&part->ghost_points, (size_t)points[k]) & VTK_HIDDEN_POINT) != 0;
    return blanked;
}

/* A chain of vertices, lines or triangles gives a piece for each run of its points. */
static const PieceType *type_of(double code, int count, bool *chain)
{
    *chain = code == VTK_POLY_VERTEX || code == VTK_POLY_LINE || code == VTK_STRIP;
    if (code == VTK_POLYGON)
        return count == 3 || count == 4 ? piece_type(types, count == 3 ? VTK_TRIANGLE : VTK_QUAD)
                                        : NULL;
    return code >= 0 && code < 256 ? piece_type(types, (long)code - *chain) : NULL;
}

/* `first` is the soup's node for the part's first point. */
static void add_cell(const VtkPart *part, Soup *soup, size_t cell, const PieceType *type,
                     const int *points, int count, int first)
{
    const int size = piece_node_count(type);
    const int label = vtk_part_label(part, cell, shape_dim(type->shape), soup);
    for (int start = 0; start + size <= count; start++) {
        int nodes[MAX_PIECE_NODES];
        for (int k = 0; k < size; k++)
            nodes[k] = first + points[start + k];
        soup_add_piece(soup, type, nodes, label)->ghost =
            vtk_flags(&part->ghost_cells, cell) & VTK_DUPLICATE_CELL;
    }
}

/* Returns how many cells are blanked. */
static int add_part(Scanner *in, const VtkFile *file, int piece, Soup *soup)
{
    VtkPart part = vtk_part_read(file, piece);
    VtkCells cells = vtk_cells_read(in, file, &part, "Cells");
    const VtkValues codes = vtk_values(file, piece, "Cells", "types");
    if (codes.count != cells.count)
        scanner_fail(in, "there are %zu types for %zu cells; write the file again", codes.count,
                     cells.count);
    vtk_part_check_count(in, &part, cells.count);
    const int first = soup->node_count;
    for (size_t k = 0; k < part.points.count / 3; k++)
        soup_add_node(soup, -1, vector_from(part.points.values + 3 * k));
    int blanked = 0;
    for (size_t k = 0; k < cells.count && !in->failed; k++) {
        const int *points = cells.points + cells.starts[k];
        const int count = cells.starts[k + 1] - cells.starts[k];
        bool chain = false;
        const PieceType *type = type_of(codes.values[k], count, &chain);
        if (codes.values[k] == VTK_EMPTY || is_blanked(&part, k, points, count))
            blanked++;
        else if (!type)
            scanner_fail(in,
                         "VTK's cell type %g is not supported; use linear or quadratic triangles, "
                         "quadrangles, tetrahedra, wedges or hexahedra",
                         codes.values[k]);
        else if (chain ? count < piece_node_count(type) : count != piece_node_count(type))
            scanner_fail(in, "the points of cell %zu do not fit it; write the file again", k);
        else
            add_cell(&part, soup, k, type, points, count, first);
    }
    if (piece == 0)
        vtk_part_note_arrays(&part, file, in->path, soup->notes);
    free(codes.values);
    vtk_cells_clear(&cells);
    vtk_part_clear(&part);
    return blanked;
}

void vtu_read(Scanner *scanner, Soup *soup)
{
    VtkFile *file = vtk_open(scanner);
    int blanked = 0;
    for (int piece = 0; file && piece < vtk_piece_count(file); piece++)
        blanked += add_part(scanner, file, piece, soup);
    vtk_close(file);
    soup_weld(soup); /* each piece has its own copy of the points that it shares */
    if (blanked > 0)
        notes_add(soup->notes, "Dropped %s", counted(blanked, "blanked cell").text);
}
