/* Splitting cells. The parts keep their parent's curves, material and conditions, and cuts go on
 * through periodic faces. Each function takes links that are up to date, and leaves them stale. */
#ifndef LOBATTO_PRENEK_REFINE_H
#define LOBATTO_PRENEK_REFINE_H

#include "prenek/periods.h"

/* Into `parts` along each direction. */
bool refine_all(Cells *cells, int parts, Error *error);

/* Cuts the cell of each face parallel to it, at `fraction` of the way to the opposite one, and goes
 * on through the neighbours until the cuts end at the boundary. */
bool refine_zipper(Cells *cells, const Links *links, const FaceList *faces, double fraction,
                   Error *error);

/* One cell into five, the middle one `fraction` of its size; in 3-D, the whole column. */
void refine_spider_web(Cells *cells, const Links *links, int cell, double fraction);

/* A cell into three, the small one at `corner`; in 3-D, the whole column. With `all_round`, so too
 * every other cell at that corner, which keeps the mesh conforming. */
bool refine_frame(Cells *cells, const Links *links, int cell, int corner, double fraction,
                  bool all_round, Error *error);

/* Adds `layers` along the faces, each `fraction` of the thickness that the one before was cut from.
 */
bool refine_wall(Cells *cells, Links *links, const FaceList *faces, int layers, double fraction,
                 Error *error);

#endif
