/* Plot3D grids: the sizes of the blocks, then all x, all y and all z of each.
 *
 * The file does not say whether it is 2-D or 3-D, of one block or several, with blanking or
 * without, nor in what binary form. Of all these, the one that accounts for its exact length is
 * taken. Where several do, the one whose blanking looks like blanking is. */
#include <string.h>

#include "base/text_number.h"
#include "prenek/import/formats.h"

static const PieceType types[] = {{1, SHAPE_LINE, "0 1"},
                                  {2, SHAPE_QUADRANGLE, "0 1 3 2"},
                                  {3, SHAPE_HEXAHEDRON, "0 1 3 2 4 5 7 6"}};

/* Equal values in a text, as in 3*0.5, up to the byte `end` of the array of doubles it stands for.
 */
typedef struct {
    double value;
    size_t end;
    bool plain; /* written with digits alone */
} Run;

/* Sizes are in bytes. */
typedef struct {
    const char *bytes; /* or else: */
    Run *runs;         /* [run_count] */
    size_t run_count, run;
    size_t length, at;
    int dim, real, integer;
    int marker; /* what Fortran puts at each end of a record */
    bool several, blanked, swapped;
} Grid;

static double take(Grid *grid, int size, char kind)
{
    grid->at += (size_t)size;
    if (grid->at > grid->length)
        return NAN;
    if (!grid->runs)
        return number_from_bytes(grid->bytes + grid->at - size, size, kind, grid->swapped);
    while (grid->runs[grid->run].end < grid->at)
        grid->run++;
    return grid->runs[grid->run].value;
}

/* A whole number that the file could have that many of, or 0. */
static int take_size(Grid *grid)
{
    int size = 0;
    return text_whole_number(take(grid, grid->integer, 'i'), &size) && size > 0 &&
                   (size_t)size <= grid->length / 4
               ? size
               : 0;
}

/* Returns sizes[block][3], or NULL if the file is not of this form. */
static int *read_sizes(Grid *grid, int *count)
{
    grid->at = (size_t)grid->marker;
    grid->run = 0;
    *count = grid->several ? take_size(grid) : 1;
    if (grid->runs && (size_t)*count > grid->run_count)
        return NULL;
    grid->at += (size_t)(2 * grid->marker * grid->several);
    int *sizes = NEW_ARRAY(int, 3 * (size_t)*count);
    double needed = 0, first_record = 0;
    bool sound = *count > 0;
    for (int block = 0; sound && block < *count; block++) {
        double points = 1;
        for (int d = 0; d < 3; d++)
            points *= sizes[3 * block + d] = d < grid->dim ? take_size(grid) : 1;
        sound = points >= 4;
        needed +=
            points * (grid->dim * grid->real + grid->blanked * grid->integer) + 2 * grid->marker;
        first_record = block == 0 ? needed - 2 * grid->marker : first_record;
    }
    grid->at += (size_t)grid->marker;
    Grid ahead = *grid;
    sound = sound && (!grid->marker || take(&ahead, grid->marker, 'u') == first_record);
    if (sound && (double)grid->at + needed == (double)grid->length)
        return sizes;
    free(sizes);
    return NULL;
}

/* For a form whose sizes have just been read: 2 if its blanking is as programs write it, with whole
 * numbers of which some are 1; 0 if it is otherwise; 1 if it has none. */
static int likelihood(Grid grid, const int *sizes, int count)
{
    if (!grid.blanked)
        return 1;
    bool has_one = false;
    for (const int *size = sizes; size < sizes + 3 * (size_t)count; size += 3) {
        const size_t points = (size_t)size[0] * (size_t)size[1] * (size_t)size[2];
        grid.at += (size_t)grid.marker + points * (size_t)(grid.dim * grid.real);
        for (size_t k = 0; k < points; k++) {
            const double mark = take(&grid, grid.integer, 'i');
            if (!(fabs(mark) <= 1e4 + count) || (grid.runs && !grid.runs[grid.run].plain))
                return 0;
            has_one |= mark == 1;
        }
        grid.at += (size_t)grid.marker;
    }
    return has_one ? 2 : 0;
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
            const int label = labels[2 * block->dim + end] = soup_label(soup, ANY_DIM, name);
            soup->groups[label].implied = true;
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

static int block_dim(const int *size)
{
    return (size[0] > 1) + (size[1] > 1) + (size[2] > 1);
}

static bool is_inside(const int *size, int point)
{
    for (int d = 0; d < 3; point /= size[d++])
        if (size[d] > 1 && point % size[d] % (size[d] - 1) == 0)
            return false;
    return true;
}

/* Marks other than 0 and 1 stand for walls, or for points that another block supplies. On a side of
 * the block they say nothing new. */
static void read_blanking(Grid *grid, const Soup *soup, int number, const int *size, bool *blank)
{
    int holes = 0, others = 0;
    for (int k = 0; k < size[0] * size[1] * size[2]; k++) {
        const double mark = take(grid, grid->integer, 'i');
        holes += blank[k] = mark == 0;
        others += mark != 0 && mark != 1 && is_inside(size, k);
    }
    if (holes > 0)
        notes_add(soup->notes, "Dropped the elements at %s of block %d",
                  counted(holes, "blanked point").text, number);
    if (others > 0)
        notes_add(soup->notes,
                  "Warning: block %d has %s inside it marked as a wall or an overlap, and such "
                  "marks are not used; make the blocks meet side to side, and blank holes with 0",
                  number, counted(others, "point").text);
}

static void read_block(Grid *grid, Soup *soup, int number, const int *size, int dim)
{
    const int first = soup->node_count, points = size[0] * size[1] * size[2];
    bool *blank = NEW_ARRAY(bool, points);
    grid->at += (size_t)grid->marker;
    for (int k = 0; k < points; k++)
        soup_add_node(soup, -1, (Vector){{0}});
    for (int axis = 0; axis < grid->dim; axis++)
        for (int k = 0; k < points; k++)
            soup->nodes[first + k].x[axis] = take(grid, grid->real, 'f');
    if (grid->blanked)
        read_blanking(grid, soup, number, size, blank);
    grid->at += (size_t)grid->marker;
    if (block_dim(size) == dim)
        add_cells(soup, &(Block){.number = number, .first = first, .blank = blank}, size);
    else
        notes_add(soup->notes,
                  "Warning: block %d has %d by %d by %d points and so no %s, and is left out; "
                  "remove it from the file",
                  number, size[0], size[1], size[2], dim == 3 ? "volume" : "area");
    free(blank);
}

static void read_text(Scanner *in, Grid *grid, StringList *notes)
{
    size_t widths[2] = {0}; /* of the last number, and of the one before if that has an exponent */
    for (bool exponent = false; in->at += strspn(in->at, " \t\n,"), scanner_has_more(in);) {
        const char *star = in->at + strspn(in->at, "0123456789");
        const double repeats = *star == '*' ? scanner_real(in, 0) : 1;
        in->at += *star == '*';
        if (repeats > MAX_CELLS)
            scanner_fail(in, "this repeat count is beyond any mesh; correct it");
        const char *digits = in->at + (*in->at == '-');
        const double value = scanner_real(in, 0);
        if (in->failed)
            return;
        widths[1] = exponent ? widths[0] : 0;
        widths[0] = (size_t)(in->at - digits);
        exponent = strspn(digits, "0123456789.") < widths[0];
        grid->length += (size_t)repeats * sizeof value;
        grid->runs = memory_grow(grid->runs, grid->run_count, sizeof(Run));
        grid->runs[grid->run_count++] =
            (Run){value, grid->length, strspn(digits, "0123456789") == widths[0]};
    }
    const Phrase doubt = text_doubt_bytes(in->path, in->bytes);
    if (widths[0] != widths[1] && *doubt.text)
        notes_add(notes, "Note: %s", doubt.text);
    if (widths[0] < widths[1] && !strchr(" \t\n,", in->end[-1]))
        scanner_fail(in, "the last number is shorter than the one before; the file is cut off, or "
                         "else needs a line end");
}

static bool check_size(Scanner *in, const int *sizes, int count)
{
    double cells = 0;
    for (const int *size = sizes; size < sizes + 3 * (size_t)count; size += 3)
        cells += fmax(size[0] - 1, 1) * fmax(size[1] - 1, 1) * fmax(size[2] - 1, 1);
    in->failed = !cells_check_count(cells, in->error);
    return !in->failed || error_locate(in->error, in->path, 0);
}

/* Gives the grid its likeliest form, and returns as read_sizes(). */
static int *choose_form(Grid *grid, bool binary, int *count)
{
    Grid trial = *grid;
    int *chosen = NULL, best = -1;
    for (int form = 0; form < (binary ? 64 : 8); form++) {
        trial.several = !(form & 1);
        trial.dim = form & 2 ? 2 : 3;
        trial.blanked = form & 4;
        trial.real = form & 8 ? 4 : 8;
        trial.marker = form & 16 ? 4 : 0;
        trial.swapped = form & 32;
        int blocks = 0, *sizes = read_sizes(&trial, &blocks);
        const int rank = sizes ? likelihood(trial, sizes, blocks) : -1;
        free(rank > best ? chosen : sizes);
        if (rank > best) {
            best = rank;
            chosen = sizes;
            *count = blocks;
            *grid = trial;
        }
    }
    return chosen;
}

void plot3d_read(Scanner *scanner, Soup *soup)
{
    const size_t length = (size_t)(scanner->end - scanner->bytes);
    const bool binary = strlen(scanner->bytes) < length;
    Grid grid = {scanner->bytes, .length = binary ? length : 0, .integer = binary ? 4 : 8};
    if (!binary)
        read_text(scanner, &grid, soup->notes);
    int count = 0, dim = 2;
    int *sizes = scanner->failed ? NULL : choose_form(&grid, binary, &count);
    for (int block = 0; sizes && block < count; block++)
        dim = block_dim(sizes + 3 * block) == 3 ? 3 : dim;
    if (!sizes)
        scanner_fail(scanner,
                     "the sizes of the blocks do not fit the amount of data, so this is no "
                     "whole Plot3D grid; check that it is not cut off, or a solution file");
    else if (check_size(scanner, sizes, count))
        for (int block = 0; block < count; block++)
            read_block(&grid, soup, block + 1, sizes + 3 * block, dim);
    free(sizes);
    free(grid.runs);
}
