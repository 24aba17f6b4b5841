/* Ready-made blocks of cells, added to the mesh. Their sides come with names. */
#ifndef LOBATTO_PRENEK_BLOCKS_H
#define LOBATTO_PRENEK_BLOCKS_H

#include "prenek/shaping.h"

/* Appends `count` elements that end at `end`, each `ratio` times as long as the one before. An
 * empty list must first be given its start, with a count of 0. */
void grid_lines_extend(GridLines *grid_lines, double end, int count, double ratio);

/* "left", "right", "bottom", "top", "floor" or "ceiling": where that face of a box is. */
const char *block_side_name(int face);

/* With patches[face] on its sides, or their names if that is NULL. */
void block_box(Cells *cells, int dim, const GridLines grid_lines[3], const Patch *const *patches);

/* Angles are in degrees. The sides are inner, outer, start and end. */
void block_annulus(Cells *cells, Vector centre, const GridLines *radii, const GridLines *angles);

/* A circle and a square about one centre, with `across` elements along each side of the square, and
 * rings between them whose grid lines run from 0 on the inner shape to 1 on the outer. */
typedef struct {
    Vector centre;
    double radius, half_width;
    int across;
    GridLines rings;
} OGrid;

/* The square is outside, and named like a box; the circle is "cylinder". */
void block_round_cylinder(Cells *cells, const OGrid *grid);

/* The square is inside, and filled; the circle is "wall". */
void block_pipe(Cells *cells, const OGrid *grid);

#endif
