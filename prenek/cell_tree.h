/* Finds the cells that may lie in a box, bear a name or have a period, without looking at all.
 *
 * A binary tree over the cells' numbers holds, for each range, the box round it and a Bloom filter
 * of its names. It is quick where cells that are near in number are near in space, and never much
 * slower than a plain scan. A change costs one path, at the next search. */
#ifndef LOBATTO_PRENEK_CELL_TREE_H
#define LOBATTO_PRENEK_CELL_TREE_H

#include "prenek/cell.h"

typedef struct {
    Vector low, high; /* a box that the cell meets, or comes within 1% of its size of */
    const char *name; /* of one of its faces, in any letter case; or NULL */
    bool periodic;    /* one of its faces has a period */
} Wanted;

/* Within `reach` of a point; INFINITY for anywhere. */
Wanted wanted_near(Vector point, double reach);

typedef struct CellTree CellTree;

CellTree *cell_tree_create(void);
void cell_tree_destroy(CellTree *tree);

/* Call it for each cell that changes or is added. */
void cell_tree_touch(CellTree *tree, int index);

/* The first of cells[count] from `first` on that may be wanted, or else `count` or more. */
int cell_tree_next(CellTree *tree, const Cell *cells, int count, const Wanted *wanted, int first);

#endif
