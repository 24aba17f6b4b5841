/* Flat convex polygons drawn through a depth buffer, with lines along their edges. */
#ifndef LOBATTO_PRENEK_VIEW_RASTER_H
#define LOBATTO_PRENEK_VIEW_RASTER_H

#include <stddef.h>
#include <stdint.h>

#include "gui/canvas.h"
#include "mesh/vector.h"

/* Colours are as in a Cairo image: alpha, red, green and blue, the last three times alpha. */
typedef struct {
    uint32_t colour;
    float reach; /* into the polygon, in units of the page; 0 for no line */
} Pen;

typedef enum {
    LAYER_SOLID, /* hides what is behind it */
    LAYER_GLASS, /* is blended over what is behind it */
    LAYER_GHOST  /* is blended over the solid that is in front of it */
} Layer;

typedef struct {
    int count;
    Vector at[4]; /* as from view_project() */
    Pen pens[4];  /* for the edge from each corner to the next */
    uint32_t fill;
    Layer layer;
} Polygon;

uint32_t raster_colour(Colour colour, double opacity);

/* Twice the area, as a vector. */
Vector polygon_normal(const Polygon *polygon);

/* The depth of the polygon's plane at a point of the page. */
double polygon_depth(const Polygon *polygon, double x, double y);
bool polygon_holds(const Polygon *polygon, double x, double y);

/* A new image of the polygons within `box`, to be painted at the page's origin. It has `density`
 * pixels to a unit of the page; a `smooth` one takes four samples for each. The polygons are drawn
 * in the order given, so glass and ghosts must follow the solids that they meet. */
cairo_surface_t *raster_draw(const Polygon *polygons, size_t count, Box box, double density,
                             bool smooth);

/* The colour of such an image at a point of the page; 0 outside it. */
uint32_t raster_at(cairo_surface_t *image, double x, double y);

#endif
