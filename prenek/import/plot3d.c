/* Plot3D grids: the sizes of the blocks, then all x, all y and all z of each.
 *
 * The file does not say whether it is 2-D or 3-D, of one block or several, with blanking or
 * without, nor in what binary form. Of all these, the one that accounts for its exact length is
 * taken. */
#include <string.h>

#include "base/text_number.h"
#include "prenek/import/formats.h"

static const PieceType types[] = {{1, SHAPE_LINE, "0 1"},
                                  {2, SHAPE_QUADRANGLE, "0 1 3 2"},
                                  {3, SHAPE_HEXAHEDRON, "0 1 3 2 4 5 7 6"}};

/* Sizes are in bytes. Text is first turned into an array of doubles. */
typedef struct {
    const char *bytes;
    size_t length, at;
    int dim, real, integer;
    char integer_kind;
    int marker; /* what Fortran puts at each end of a record */
    bool several, blanked, swapped;
} Grid;

static double take(Grid *grid, int size, char kind)
{
    grid->at += (size_t)size;
    return grid->at > grid->length
               ? NAN
               : number_from_bytes(grid->bytes + grid->at - size, size, kind, grid->swapped);
}

/* A whole number that the file could have that many of, or 0. */
static int take_size(Grid *grid)
{
    int size = 0;
    return text_whole_number(take(grid, grid->integer, grid->integer_kind), &size) && size > 0 &&
                   (size_t)size <= grid->length / 4
               ? size
               : 0;
}

/* Returns sizes[block][3], or NULL if the file is not of this form. */
static int *read_sizes(Grid *grid, int *count)
{
    grid->at = (size_t)grid->marker;
    *count = grid->several ? take_size(grid) : 1;
    grid->at += (size_t)(2 * grid->marker * grid->several);
    int *sizes = NEW_ARRAY(int, 3 * *count);
    double needed = 0;
    bool sound = *count > 0;
    for (int block = 0; sound && block < *count; block++) {
        double points = 1;
        for (int d = 0; d < 3; d++)
            points *= sizes[3 * block + d] = d < grid->dim ? take_size(grid) : 1;
        sound = points >= 4;
        needed +=
            points * (grid->dim * grid->real + grid->blanked * grid->integer) + 2 * grid->marker;
    }
    grid->at += (size_t)grid->marker;
    if (sound && (double)grid->at + needed == (double)grid->length)
        return sizes;
    free(sizes);
    return NULL;
}

typedef struct {
    int number, dim, first; /* `first` is its first node in the soup */
    int size[3], stride[3]; /* of the directions with more than one point */
    const bool *blank;      /* [point] */
} Block;

static void add_cell(Soup *soup, const Block *block, const int place[3], const int labels[6])
{
    int nodes[MAX_CORNERS] = {0};
    for (int c = 0; c < 1 << block->dim; c++) {
        for (int d = 0; d < block->dim; d++)
            nodes[c] += (place[d] + (c >> d & 1)) * block->stride[d];
        if (block->blank[nodes[c]])
            return;
        nodes[c] += block->first;
    }
    soup_add_piece(soup, &types[block->dim - 1], nodes, -1);
    for (int face = 0; face < 2 * block->dim; face++) {
        int corners[4];
        for (int k = 0; k < 4; k++)
            corners[k] = nodes[face_node(2, face, k)];
        if (place[face / 2] == face % 2 * (block->size[face / 2] - 2))
            soup_add_piece(soup, &types[block->dim - 2], corners, labels[face]);
    }
}

static void add_cells(Soup *soup, Block *block, const int *size)
{
    int labels[MAX_FACES] = {0}, count = 1;
    for (int d = 0, stride = 1; d < 3; stride *= size[d++]) {
        if (size[d] == 1)
            continue;
        for (int end = 0; end < 2; end++) {
            char name[32];
            snprintf(name, sizeof name, "block%d_%c%s", block->number, "ijk"[d],
                     end ? "max" : "min");
            labels[2 * block->dim + end] = soup_label(soup, name);
        }
        block->size[block->dim] = size[d];
        block->stride[block->dim++] = stride;
        count *= size[d] - 1;
    }
    for (int k = 0; k < count && block->dim >= 2; k++) {
        int place[3] = {0};
        for (int d = 0, rest = k; d < block->dim; rest /= block->size[d++] - 1)
            place[d] = rest % (block->size[d] - 1);
        add_cell(soup, block, place, labels);
    }
}

static void read_block(Grid *grid, Soup *soup, int number, const int *size)
{
    const int first = soup->node_count, points = size[0] * size[1] * size[2];
    bool *blank = NEW_ARRAY(bool, points);
    grid->at += (size_t)grid->marker;
    for (int k = 0; k < points; k++)
        soup_add_node(soup, -1, (Vector){{0}});
    for (int axis = 0; axis < grid->dim; axis++)
        for (int k = 0; k < points; k++)
            soup->nodes[first + k].x[axis] = take(grid, grid->real, 'f');
    for (int k = 0; k < points && grid->blanked; k++)
        blank[k] = take(grid, grid->integer, grid->integer_kind) == 0;
    grid->at += (size_t)grid->marker;
    add_cells(soup, &(Block){.number = number, .first = first, .blank = blank}, size);
    free(blank);
}

static double *read_text(Scanner *in, size_t *count)
{
    double *values = NULL;
    for (; in->at += strspn(in->at, " \t\r\n,"), scanner_has_more(in);) {
        const char *star = in->at + strspn(in->at, "0123456789"); /* as in 3*0.5 */
        double repeats = *star == '*' ? scanner_real(in, 0) : 1;
        in->at += *star == '*';
        if (repeats + (double)*count > 4.0 * MAX_CELLS)
            repeats = scanner_fail(in, "this repeat count is beyond any mesh; correct it");
        const double value = scanner_real(in, 0);
        for (int k = 0; k < (int)repeats; k++) {
            values = memory_grow(values, *count, sizeof value);
            values[(*count)++] = value;
        }
    }
    return values;
}

void plot3d_read(Scanner *scanner, Soup *soup)
{
    const size_t length = (size_t)(scanner->end - scanner->bytes);
    const bool binary = strlen(scanner->bytes) < length;
    size_t values = 0;
    double *text = binary ? NULL : read_text(scanner, &values);
    int *sizes = NULL, count = 0;
    Grid grid = {.bytes = binary ? scanner->bytes : (const char *)text,
                 .length = binary ? length : values * sizeof *text,
                 .integer = binary ? 4 : 8,
                 .integer_kind = binary ? 'i' : 'f'};
    for (int form = 0; form < (binary ? 64 : 8) && !sizes && !scanner->failed; form++) {
        grid.several = !(form & 1);
        grid.dim = form & 2 ? 2 : 3;
        grid.blanked = form & 4;
        grid.real = form & 8 ? 4 : 8;
        grid.marker = form & 16 ? 4 : 0;
        grid.swapped = form & 32;
        sizes = read_sizes(&grid, &count);
    }
    if (!sizes)
        scanner_fail(scanner,
                     "the sizes of the blocks do not fit the amount of data, so this is no "
                     "whole Plot3D grid; check that it is not cut off, or a solution file");
    for (int block = 0; sizes && block < count; block++)
        read_block(&grid, soup, block + 1, sizes + 3 * block);
    free(sizes);
    free(text);
}
