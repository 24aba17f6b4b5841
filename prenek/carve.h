/* Making cells from maps of the reference square or cube. Every edit of shape comes down to this.
 */
#ifndef LOBATTO_PRENEK_CARVE_H
#define LOBATTO_PRENEK_CARVE_H

#include "prenek/cells.h"

typedef struct {
    Vector (*point)(const void *context, Vector at);
    const void *context;
    bool straight;  /* it is known that no edge bends */
    bool near_arcs; /* an edge that nothing fits may be an arc, if that is nearer than a parabola */
    const Cell *source; /* whose sine waves the edges may follow; or NULL */
} CellMap;

/* Sets the corners and edges of `cell`, which has its dimension. An edge is whichever of a line, an
 * arc, a spline and a sine wave the map makes it, and else the parabola through its middle. */
void carve_shape(Cells *cells, Cell *cell, const CellMap *map);

/* The part of `parent` whose corners are at these reference points, then moved by `motion` unless
 * that is NULL. Faces that lie on the parent's inherit what those carry. */
Cell carve_part(Cells *cells, const Cell *parent, const Vector corners[MAX_CORNERS],
                const Affine *motion);

/* The whole of it, moved, and with r reversed if `reverse`, which changes its handedness. */
Cell carve_whole(Cells *cells, const Cell *parent, const Affine *motion, bool reverse);

/* Gives one edge of `cell` the shape of an edge of `model`, moved by `motion`. */
void carve_edge_like(Cells *cells, Cell *cell, int edge, const Cell *model, int model_edge,
                     const Affine *motion);

#endif
