#include "prenek/levels.h"

static int compare_levels(const void *first, const void *second)
{
    const Level *a = first, *b = second;
    return (a->floor > b->floor) - (a->floor < b->floor);
}

static bool is_on(const Level *level, double floor)
{
    return fabs(floor - level->floor) <= 1e-3 * level->height;
}

Level *draft_levels(const Draft *draft, int *count)
{
    const Cells *cells = draft->cells;
    Level *levels = NEW_ARRAY(Level, cells->count);
    int listed = 0;
    for (int k = 0; k < cells->count && cells->items[k].dim == 3; k++) {
        const double floor = cell_floor(&cells->items[k]);
        if (listed == 0 || !is_on(&levels[listed - 1], floor))
            levels[listed++] = (Level){floor, cell_ceiling(&cells->items[k]) - floor};
    }
    qsort(levels, (size_t)listed, sizeof *levels, compare_levels);
    *count = 0;
    for (int k = 0; k < listed; k++)
        if (*count == 0 || !is_on(&levels[*count - 1], levels[k].floor))
            levels[(*count)++] = levels[k];
    return levels;
}

void draft_go_to_lowest_level(Draft *draft)
{
    int count = 0;
    Level *levels = draft_levels(draft, &count);
    if (count > 0) {
        draft->desk.floor = levels->floor;
        draft->desk.height = levels->height;
    }
    free(levels);
}

void draft_follow_level(Draft *draft)
{
    const Cells *cells = draft->cells;
    Wanted slab = wanted_near((Vector){{0}}, INFINITY);
    slab.low.x[2] = slab.high.x[2] = draft->desk.floor;
    double first = 0;
    for (int k = 0; draft_dim(draft) == 3 && cells_seek(cells, &slab, &k); k++) {
        const Cell *cell = &cells->items[k];
        const double height = cell_ceiling(cell) - cell_floor(cell);
        if (!draft_on_level(draft, cell))
            continue;
        if (fabs(height - draft->desk.height) <= 1e-3 * height)
            return;
        first = first > 0 ? first : height;
    }
    draft->desk.height = first > 0 ? first : draft->desk.height;
}

bool draft_on_level(const Draft *draft, const Cell *cell)
{
    return cell->dim == 2 ||
           is_on(&(Level){draft->desk.floor, draft->desk.height}, cell_floor(cell));
}

bool draft_has_levels(const Draft *draft)
{
    int level = 0;
    for (int k = 0; k < draft->cells->count; k++) {
        const Cell *cell = &draft->cells->items[k];
        const Level own = {cell_floor(cell), cell_ceiling(cell) - cell_floor(cell)};
        int corners = 0;
        for (int c = 0; c < 1 << cell->dim; c++)
            corners += is_on(&own, cell->element.corner[c][2]);
        level += corners >= 4;
    }
    return 2 * level >= draft->cells->count;
}
