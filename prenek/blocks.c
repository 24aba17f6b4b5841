#include "prenek/blocks.h"

#include "prenek/carve.h"

void grid_lines_extend(GridLines *grid_lines, double end, int count, double ratio)
{
    const int first = grid_lines->count;
    grid_lines->count += count;
    grid_lines->at = memory_resize(grid_lines->at, (size_t)grid_lines->count + 1, sizeof end);
    for (int k = 1; k < count; k++) {
        const double start = grid_lines->at[first];
        grid_lines->at[first + k] =
            ratio == 1 ? (start * (count - k) + end * k) / count
                       : start + (end - start) * expm1(k * log(ratio)) / expm1(count * log(ratio));
    }
    grid_lines->at[grid_lines->count] = end;
}

const char *block_side_name(int face)
{
    static const char *const names[] = {"left", "right", "bottom", "top", "floor", "ceiling"};
    return names[face];
}

/* A box of coordinates, cut at grid lines and then mapped into space. */
typedef struct {
    int dim;
    const GridLines *grid_lines[3];
    Vector (*place)(const void *shape, Vector coordinates); /* NULL leaves them as they are */
    const void *shape;
    const Patch *patches[MAX_FACES];
    Vector low, high; /* of the cell in hand */
} Block;

static Vector block_point(const void *context, Vector at)
{
    const Block *block = context;
    Vector point = {{0}};
    for (int d = 0; d < block->dim; d++)
        point.x[d] = point_between(block->low, block->high, at.x[d]).x[d];
    return block->place ? block->place(block->shape, point) : point;
}

static void add_block(Cells *cells, Block *block)
{
    int total = 1;
    for (int d = 0; d < block->dim; d++)
        total *= block->grid_lines[d]->count;
    for (int k = 0; k < total; k++) {
        Cell cell = {.dim = block->dim};
        for (int d = 0, rest = k; d < block->dim; rest /= block->grid_lines[d++]->count) {
            const GridLines *grid_lines = block->grid_lines[d];
            const int i = rest % grid_lines->count;
            block->low.x[d] = grid_lines->at[i];
            block->high.x[d] = grid_lines->at[i + 1];
            cell.patch[2 * d] = i == 0 ? block->patches[2 * d] : NULL;
            cell.patch[2 * d + 1] = i == grid_lines->count - 1 ? block->patches[2 * d + 1] : NULL;
        }
        carve_shape(cells, &cell, &(CellMap){block_point, block, !block->place, .near_arcs = true});
        cells_add(cells, &cell);
    }
}

void block_box(Cells *cells, int dim, const GridLines grid_lines[3], const Patch *const *patches)
{
    Block block = {.dim = dim, .grid_lines = {grid_lines, grid_lines + 1, grid_lines + 2}};
    for (int face = 0; face < 2 * dim; face++)
        block.patches[face] =
            patches ? patches[face] : cells_named_patch(cells, block_side_name(face));
    add_block(cells, &block);
}

static Vector polar_place(const void *centre, Vector polar)
{
    return vector_step(*(const Vector *)centre, polar.x[0], direction_at(polar.x[1]));
}

void block_annulus(Cells *cells, Vector centre, const GridLines *radii, const GridLines *angles)
{
    static const char *const names[] = {"inner", "outer", "start", "end"};
    Block block = {.dim = 2, .grid_lines = {radii, angles}, .place = polar_place, .shape = &centre};
    for (int face = 0; face < COUNT_OF(names); face++)
        block.patches[face] = cells_named_patch(cells, names[face]);
    add_block(cells, &block);
}

typedef struct {
    const OGrid *grid;
    int turns; /* quarter turns from the right-hand side */
} Quarter;

/* From the ring, 0 to 1, and the place along the square's side, -1 to 1. */
static Vector quarter_place(const void *shape, Vector at)
{
    const Quarter *quarter = shape;
    const OGrid *grid = quarter->grid;
    const Vector circle = vector_scaled(grid->radius, direction_at(45 * at.x[1]));
    const Vector square = {{grid->half_width, grid->half_width * at.x[1]}};
    Vector point = grid->radius < grid->half_width ? point_between(circle, square, at.x[0])
                                                   : point_between(square, circle, at.x[0]);
    for (int k = 0; k < quarter->turns; k++)
        point = (Vector){{-point.x[1], point.x[0]}};
    return vector_step(grid->centre, 1, point);
}

static GridLines even_grid_lines(double start, double end, int count)
{
    GridLines grid_lines = {0};
    grid_lines_extend(&grid_lines, start, 0, 1);
    grid_lines_extend(&grid_lines, end, count, 1);
    return grid_lines;
}

static void add_quarter(Cells *cells, const Quarter *quarter, const Patch *inner,
                        const Patch *outer)
{
    GridLines along = even_grid_lines(-1, 1, quarter->grid->across);
    add_block(cells, &(Block){.dim = 2,
                              .grid_lines = {&quarter->grid->rings, &along},
                              .place = quarter_place,
                              .shape = quarter,
                              .patches = {inner, outer}});
    free(along.at);
}

void block_round_cylinder(Cells *cells, const OGrid *grid)
{
    static const int sides[] = {1, 3, 0, 2};
    const Patch *cylinder = cells_named_patch(cells, "cylinder");
    for (int turns = 0; turns < 4; turns++)
        add_quarter(cells, &(Quarter){grid, turns}, cylinder,
                    cells_named_patch(cells, block_side_name(sides[turns])));
}

void block_pipe(Cells *cells, const OGrid *grid)
{
    GridLines core[3] = {{0}};
    for (int d = 0; d < 2; d++)
        core[d] = even_grid_lines(grid->centre.x[d] - grid->half_width,
                                  grid->centre.x[d] + grid->half_width, grid->across);
    block_box(cells, 2, core, (const Patch *[MAX_FACES]){NULL});
    free(core[0].at);
    free(core[1].at);
    const Patch *wall = cells_named_patch(cells, "wall");
    for (int turns = 0; turns < 4; turns++)
        add_quarter(cells, &(Quarter){grid, turns}, NULL, wall);
}
