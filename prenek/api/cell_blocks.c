#include "prenek/api/cell_blocks.h"

#include <limits.h>

#include "api/call.h"
#include "prenek/import/formats.h"

static const double FARTHEST = 1e50;

static bool read_points(Soup *soup, size_t count, const double *points, Error *error)
{
    if (count > INT_MAX / 3)
        return error_input(error, NULL, 0, "%zu points are too many; use a coarser mesh", count);
    for (size_t k = 0; k < count; k++) {
        const Vector point = vector_from(points + 3 * k);
        if (!(vector_length(point) < FARTHEST))
            return error_input(error, NULL, 0,
                               "the point with index %zu has no finite position; correct it", k);
        soup_add_node(soup, -1, point);
    }
    return true;
}

static bool read_block(Soup *soup, const LobattoCells *block, Error *error)
{
    const PieceType *type = vtk_piece_type(block->type);
    if (!type)
        return error_input(error, NULL, 0,
                           "VTK's cell type %d is not supported; use linear or quadratic "
                           "triangles, quadrangles, tetrahedra, wedges or hexahedra",
                           block->type);
    const int size = piece_node_count(type);
    if (block->points_per_cell != size)
        return error_input(error, NULL, 0,
                           "a cell of VTK's type %d has %d points, not %d; correct the type",
                           block->type, size, block->points_per_cell);
    if (block->count == 0)
        return true;
    if (!api_given(block->points, "points", error) ||
        !cells_check_count((double)block->count, error))
        return false;
    const bool named = block->name && *text_skip_blanks(block->name);
    const int label = named ? soup_label(soup, shape_dim(type->shape), block->name) : -1;
    for (size_t cell = 0; cell < block->count; cell++) {
        int nodes[MAX_PIECE_NODES];
        for (int k = 0; k < size; k++) {
            const int64_t index = block->points[cell * size + k];
            if (index < 0 || index >= soup->node_count)
                return error_input(error, NULL, 0,
                                   "a cell uses point %lld, but there are %d points; count them "
                                   "from 0",
                                   (long long)index, soup->node_count);
            nodes[k] = (int)index;
        }
        soup_add_piece(soup, type, nodes, label);
    }
    return true;
}

bool cell_blocks_read(Soup *soup, size_t point_count, const double *points, int block_count,
                      const LobattoCells *blocks, Error *error)
{
    bool read = api_given(points, "points", error) && api_given(blocks, "blocks", error) &&
                read_points(soup, point_count, points, error);
    for (int k = 0; read && k < block_count; k++)
        read = read_block(soup, &blocks[k], error);
    if (read && soup->dim < 2)
        return error_input(error, NULL, 0,
                           "there are no cells of two or three dimensions; mesh the domain");
    if (read)
        soup_weld(soup);
    return read;
}
