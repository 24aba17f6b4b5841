/* A 3-D mesh as flat pieces on the page, less what is hidden or clipped. The picture and the mouse
 * both go by these, so that what is picked is what is seen. */
#ifndef LOBATTO_PRENEK_VIEW_TILES_H
#define LOBATTO_PRENEK_VIEW_TILES_H

#include "prenek/view/raster.h"
#include "prenek/view/scene.h"

/* What an edge of a tile lies on. */
typedef enum { SEAM_NONE, SEAM_FACE, SEAM_SURFACE, SEAM_CUT } Seam;

typedef struct {
    int item;     /* of the skin */
    FaceRef side; /* of an interface, the side whose cell is seen */
    float shade;  /* from 0 to 1 */
    float size;   /* of its face, on the page */
    uint8_t seams[4];
    bool backdrop; /* it is an outer wall, seen from within */
    bool unseen;   /* its face is hidden, and is there only to be lit up */
} Tile;

/* In the order of drawing, which begins with the solid ones that are not lit. Fills and pens are
 * left to set. */
typedef struct {
    const Skin *skin;
    size_t count, solid_count;
    Tile *tiles;       /* [count] */
    Polygon *polygons; /* [count] */
} Tiles;

/* The faces with lit[cell][MAX_FACES] also get tiles that show through whatever hides them. `lit`
 * may be NULL. */
Tiles tiles_make(const Scene *scene, const bool *lit);
void tiles_clear(Tiles *tiles);

/* A new array [count] of their numbers, from back to front. */
size_t *polygons_by_depth(const Polygon *polygons, size_t count);

#endif
