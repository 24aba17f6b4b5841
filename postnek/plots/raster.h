/* Coloured triangles drawn through a depth buffer, several samples to a pixel. */
#ifndef LOBATTO_POSTNEK_PLOTS_RASTER_H
#define LOBATTO_POSTNEK_PLOTS_RASTER_H

#include "postnek/plots/colour_scale.h"

typedef struct Raster Raster;

typedef struct {
    double page[3]; /* as from view_project */
    double value;
    double light; /* from 0 to 1 */
} RasterCorner;

/* For a box of the page on `cairo`, at the fineness that its surface needs. It is empty, and takes
 * over the memory of `raster`, which may be NULL. */
Raster *raster_renew(Raster *raster, cairo_t *cairo, Box box);
void raster_destroy(Raster *raster);

/* Coloured by the scale or, if that is NULL, with `plain`. Of equal depths the later one shows. */
void raster_triangle(Raster *raster, const RasterCorner corners[3], const ColourScale *scale,
                     uint32_t plain);

/* Paints the box, white where there is no triangle. */
void raster_paint(const Raster *raster, cairo_t *cairo);

/* The depth of the nearest surface at a point of the page. False if there is none. */
bool raster_depth(const Raster *raster, double x, double y, double *depth);

/* Whether white shows better than black at a point of the page. */
bool raster_is_dark(const Raster *raster, double x, double y);

/* True if a surface lies clearly in front of the point. */
bool raster_hides(const Raster *raster, const double page[3]);

#endif
