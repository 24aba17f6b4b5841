#include "prenek/nearest.h"

Nearest nearest_begin(const Cells *cells, Vector point)
{
    return (Nearest){cells, point, .cell = -1, .minimum = INFINITY};
}

bool nearest_next(Nearest *search)
{
    const double reach = fmin(search->bound, search->minimum);
    const Wanted near = wanted_near(search->point, reach);
    for (search->cell++; cells_seek(search->cells, &near, &search->cell); search->cell++) {
        const Cell *cell = &search->cells->items[search->cell];
        if (vector_distance(cell_corner(cell, 0), search->point) - 2 * cell_size(cell) <= reach)
            return true;
    }
    if (search->bounded)
        return false;
    *search = (Nearest){search->cells, search->point, -1, true, search->minimum, INFINITY};
    return nearest_next(search);
}

bool nearest_offer(Nearest *search, double distance)
{
    const bool nearer = distance < search->minimum;
    search->minimum = fmin(search->minimum, distance);
    return nearer;
}
