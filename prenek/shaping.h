/* Changing the shape of the mesh: corners, curved sides, and the whole of it. */
#ifndef LOBATTO_PRENEK_SHAPING_H
#define LOBATTO_PRENEK_SHAPING_H

#include "prenek/links.h"

/* Refuses a cell whose corners coincide, or cannot be joined by its curves. */
bool shaping_check(const Cells *cells, int index, Error *error);

/* Adds a cell, turning it over if it is left-handed. Its edges take the curves of those they meet.
 */
bool shaping_add(Cells *cells, Cell cell, Error *error);

/* Moves every corner at `from`, and its periodic images. */
bool shaping_move(Cells *cells, Vector from, Vector to, Error *error);

/* Gives an edge of a cell this curve, or none, and likewise all that share it or are its images. */
bool shaping_curve(Cells *cells, int index, int edge, const Curve *curve, Error *error);

/* Moves the cells with chosen[cell], or adds `copies` of them, each one motion further on. */
bool shaping_transform(Cells *cells, const bool *chosen, const Affine *motion, int copies,
                       Error *error);

/* Where elements end along one direction. */
typedef struct {
    int count;  /* of elements */
    double *at; /* [count + 1], rising */
} GridLines;

/* Sweep a 2-D mesh along z, or about the x axis through angles in degrees. */
bool shaping_extrude(Cells *cells, const GridLines *heights, Error *error);
bool shaping_revolve(Cells *cells, const GridLines *angles, Error *error);

#endif
