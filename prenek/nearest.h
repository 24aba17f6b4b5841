/* A search among the cells for the part that is nearest to a point:
 *
 *   Nearest search = nearest_begin(cells, point);
 *   while (nearest_next(&search))
 *       for each part of the cell search.cell
 *           if (nearest_offer(&search, its distance)) keep it
 *
 * The cells at the point come first, and bound the distance. Then the search begins again, with all
 * within that bound in their order, so that the first of equals wins. */
#ifndef LOBATTO_PRENEK_NEAREST_H
#define LOBATTO_PRENEK_NEAREST_H

#include "prenek/cells.h"

typedef struct {
    const Cells *cells;
    Vector point;
    int cell;
    bool bounded;
    double bound, minimum; /* the second is infinite while nothing has been offered */
} Nearest;

Nearest nearest_begin(const Cells *cells, Vector point);
bool nearest_next(Nearest *search);

/* True if it is the nearest so far. */
bool nearest_offer(Nearest *search, double distance);

#endif
