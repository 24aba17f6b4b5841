/* Boundary faces from VTK's polygonal data (.vtp), which lie on the points of a mesh.
 *
 * Programs write a quadratic face as a polygon of all its nodes, or as several triangles. So each
 * point stands for corners of the mesh: itself, or the ends of the edge in whose middle it is. */
#include <string.h>

#include "base/path.h"
#include "prenek/import/formats.h"
#include "prenek/import/vtk_part.h"
#include "prenek/point_index.h"

/* By the number of corners, less 1. Their order does not matter to a boundary piece. */
static const PieceType types[] = {{0, SHAPE_POINT, "0"},
                                  {0, SHAPE_LINE, "0 1"},
                                  {0, SHAPE_TRIANGLE, "0 1 2"},
                                  {0, SHAPE_QUADRANGLE, "0 1 2 3"}};

/* In the order in which their cells have their data. */
enum { VERTS, LINES, POLYS, STRIPS, LISTS };
static const char *const list_names[LISTS] = {"Verts", "Lines", "Polys", "Strips"};

typedef struct {
    VtkPart part;
    VtkCells lists[LISTS];
    int *nodes; /* [point]: in the soup, or -1 */
} Sheet;

typedef struct {
    Soup *soup;
    int dim;
    PointIndex index;
    double reach;
    int (*corners)[2]; /* [node]: 1 more than those that it stands for; 0 for none */
    char *name;        /* NULL if the groups go by their numbers */
    int added;
} Faces;

static void index_nodes(Faces *faces)
{
    const Soup *soup = faces->soup;
    for (int k = 0; k < soup->node_count; k++) {
        point_index_add(&faces->index, soup->nodes[k], k);
        /* A .vtp often has its points in single precision. */
        faces->reach = fmax(faces->reach, 1e-5 * vector_length(soup->nodes[k]));
    }
    point_index_sort(&faces->index);
    faces->corners = memory_zeroed((size_t)soup->node_count, sizeof *faces->corners);
    for (const Piece *piece = soup->pieces; piece < soup->pieces + soup->piece_count; piece++) {
        const int *nodes = soup->references + piece->first;
        int corner[MAX_CORNERS] = {0};
        for (int pass = 0; pass < 2 && piece_dim(piece) == soup->dim; pass++) {
            const int *node = nodes;
            for (const char *at = piece->type->layout; *at; at = text_skip_blanks(at), node++) {
                const int first = *at++ - '0', second = text_is_digit(*at) ? *at++ - '0' : first;
                if (pass == 0 && first == second && first < MAX_CORNERS)
                    corner[first] = *node + 1;
                else if (pass == 1 && first < MAX_CORNERS)
                    memcpy(faces->corners[*node], (int[]){corner[first], corner[second]},
                           sizeof *faces->corners);
            }
        }
    }
}

static void match_points(const Faces *faces, Sheet *sheet)
{
    const VtkValues *points = &sheet->part.points;
    sheet->nodes = NEW_ARRAY(int, points->count / 3);
    for (size_t k = 0; k < points->count / 3; k++) {
        const Vector point = vector_from(points->values + 3 * k);
        double minimum = INFINITY;
        sheet->nodes[k] = -1;
        for (const IndexedPoint *near = NULL;
             (near = point_index_next(&faces->index, point, faces->reach, near));)
            if (vector_distance(near->point, point) < minimum) {
                minimum = vector_distance(near->point, point);
                sheet->nodes[k] = near->number;
            }
    }
}

/* The corners that the points stand for; 0 if a point is off the mesh, or if they are over 4. */
static int find_corners(const Faces *faces, const Sheet *sheet, const int *points, int count,
                        int corners[4])
{
    int found = 0;
    for (int k = 0; k < 2 * count; k++) {
        const int node = sheet->nodes[points[k / 2]];
        if (node < 0)
            return 0;
        const int corner = faces->corners[node][k % 2] - 1;
        int known = 0;
        while (known < found && corners[known] != corner)
            known++;
        if (corner < 0 || known < found)
            continue;
        if (found == 4)
            return 0;
        corners[found++] = corner;
    }
    return found;
}

static bool is_face_list(const Faces *faces, int list)
{
    return faces->dim == 3 ? list >= POLYS : list == LINES || list == POLYS;
}

/* Lines and strips are chains, with a piece for each run of their points. */
static int run_length(int list, int count)
{
    return list == POLYS ? count : list == STRIPS ? 3 : list + 1;
}

/* `cell` counts through all lists. With `adding` false, it only counts the faces. */
static void take_cell(Faces *faces, const Sheet *sheet, int list, size_t index, size_t cell,
                      bool adding)
{
    Soup *soup = faces->soup;
    const VtkCells *cells = &sheet->lists[list];
    const int count = cells->starts[index + 1] - cells->starts[index];
    const int size = run_length(list, count);
    const int dim = list == VERTS ? 0 : is_face_list(faces, list) ? faces->dim - 1 : 1;
    const int label = !adding       ? -1
                      : faces->name ? soup_label(soup, ANY_DIM, faces->name)
                                    : vtk_part_label(&sheet->part, cell, dim, soup);
    for (int start = 0; size > 0 && start + size <= count; start++) {
        int corners[4] = {0};
        const int found =
            find_corners(faces, sheet, cells->points + cells->starts[index] + start, size, corners);
        const bool fits = found > 0 && shape_dim(types[found - 1].shape) < faces->dim;
        /* A face's part may touch the middle of the face, and only one edge. */
        const bool sliver = list >= POLYS && faces->dim == 3 && found == 2;
        if (!adding)
            faces->added += fits && found >= faces->dim;
        else if (fits && !sliver)
            soup_add_piece(soup, &types[found - 1], corners, label);
        else if (!fits && label >= 0)
            soup->groups[label].strays++;
    }
}

static void take_cells(Faces *faces, const Sheet *sheets, int count, bool adding)
{
    for (const Sheet *sheet = sheets; sheet < sheets + count; sheet++) {
        size_t cell = 0;
        for (int list = 0; list < LISTS; list++)
            for (size_t k = 0; k < sheet->lists[list].count; k++)
                take_cell(faces, sheet, list, k, cell++, adding);
    }
}

static bool numbers_several(const Faces *faces, const Sheet *sheets, int count)
{
    const double *first = NULL;
    for (const Sheet *sheet = sheets; sheet < sheets + count; sheet++) {
        const double *group = sheet->part.groups.values;
        for (int list = 0; group && list < LISTS; group += sheet->lists[list++].count)
            for (size_t k = 0; is_face_list(faces, list) && k < sheet->lists[list].count; k++) {
                first = first ? first : &group[k];
                if (group[k] != *first)
                    return true;
            }
    }
    return false;
}

int vtp_read(Scanner *scanner, Soup *soup)
{
    VtkFile *file = vtk_open(scanner);
    if (!file)
        return 0;
    Faces faces = {soup, .dim = soup->dim};
    index_nodes(&faces);
    const int count = vtk_piece_count(file);
    Sheet *sheets = NEW_ARRAY(Sheet, count);
    for (int k = 0; k < count; k++) {
        size_t cells = 0;
        sheets[k].part = vtk_part_read(file, k);
        for (int list = 0; list < LISTS; cells += sheets[k].lists[list++].count)
            sheets[k].lists[list] =
                vtk_cells_read(scanner, file, &sheets[k].part, list_names[list]);
        vtk_part_check_count(scanner, &sheets[k].part, cells);
        match_points(&faces, &sheets[k]);
    }
    if (!scanner->failed)
        take_cells(&faces, sheets, count, false);
    if (faces.added > 0) {
        if (!numbers_several(&faces, sheets, count))
            faces.name = path_without_extension(path_name(scanner->path));
        take_cells(&faces, sheets, count, true);
        vtk_part_note_arrays(&sheets->part, file, scanner->path, soup->notes);
    }
    for (int k = 0; k < count; k++) {
        for (int list = 0; list < LISTS; list++)
            vtk_cells_clear(&sheets[k].lists[list]);
        vtk_part_clear(&sheets[k].part);
        free(sheets[k].nodes);
    }
    free(sheets);
    free(faces.name);
    free(faces.corners);
    free(faces.index.items);
    vtk_close(file);
    return faces.added;
}
