/* Coloured triangles drawn through a depth buffer, several samples to a pixel.
 *
 * Each sample also keeps the transparent surfaces that cover it, sorted by depth (Carpenter's
 * A-buffer, Computer Graphics 18, 103, 1984), so they may cross and come in any order. One of
 * opacity a and colour c turns the colour b behind it into a c + (1 - a) b. */
#ifndef LOBATTO_POSTNEK_PLOTS_RASTER_H
#define LOBATTO_POSTNEK_PLOTS_RASTER_H

#include "postnek/plots/colour_scale.h"

typedef struct Raster Raster;

typedef struct {
    double page[3]; /* as from view_project */
    double value;
    double light; /* from 0 to 1 */
} RasterCorner;

typedef struct {
    const ColourScale *scale; /* or NULL, for `plain` */
    uint32_t plain;
    double opacity;
    int surface; /* where the triangles of one surface overlap at their edges, they count once */
} RasterPaint;

/* The transparent surfaces in front of a point: they turn its colour c into added + passed c. */
typedef struct {
    Colour added;
    double passed;
} Veil;

/* For a box of the page on `cairo`, at the fineness that its surface needs, but with no more than
 * `finest` samples to a unit of that surface. It is empty, and takes over the memory of `raster`,
 * which may be NULL. */
Raster *raster_renew(Raster *raster, cairo_t *cairo, Box box, double finest);
void raster_destroy(Raster *raster);

/* Of equal depths the later one is in front. */
void raster_triangle(Raster *raster, const RasterCorner corners[3], const RasterPaint *paint);

/* Paints the box, white where there is no triangle. */
void raster_paint(const Raster *raster, cairo_t *cairo);

/* The depth of the nearest surface, opaque or not, at a point of the page. False if there is none.
 */
bool raster_depth(const Raster *raster, double x, double y, double *depth);

/* Whether white shows better than black at a point of the page. */
bool raster_is_dark(const Raster *raster, double x, double y);

/* True if an opaque surface lies clearly in front of the point. */
bool raster_hides(const Raster *raster, const double page[3]);

Veil raster_veil(const Raster *raster, const double page[3]);
Colour veil_apply(Veil veil, Colour colour);

#endif
