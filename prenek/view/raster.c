/* The image is made in bands of a few rows, so that the depths never leave the cache. */
#include "prenek/view/raster.h"

#include <float.h>
#include <string.h>

#include "base/memory.h"

enum { BAND_ROWS = 32 };

static const float DEPTH_TIE = 0.05F; /* in units of the page */

/* Sample (i, j) lies at ((i + 0.5) / density + x, (j + 0.5) / density + y) on the page. */
typedef struct {
    double x, y, density;
    int width, first, rows; /* the band holds `rows` rows of samples from row `first` */
    float *depth;           /* [row][width] */
    uint32_t *colour;       /* [row][width] */
} Band;

/* a i + b j + c */
typedef struct {
    double a, b, c;
} Ramp;

uint32_t raster_colour(Colour colour, double opacity)
{
    const double full = 255 * opacity;
    return (uint32_t)(full + 0.5) << 24 | (uint32_t)(full * colour.red + 0.5) << 16 |
           (uint32_t)(full * colour.green + 0.5) << 8 | (uint32_t)(full * colour.blue + 0.5);
}

Vector polygon_normal(const Polygon *polygon)
{
    const Vector *at = polygon->at;
    return vector_cross(vector_minus(at[2], at[0]), vector_minus(at[3 % polygon->count], at[1]));
}

double polygon_depth(const Polygon *polygon, double x, double y)
{
    const Vector normal = polygon_normal(polygon);
    const double *first = polygon->at[0].x;
    return first[2] - (normal.x[0] * (x - first[0]) + normal.x[1] * (y - first[1])) / normal.x[2];
}

bool polygon_holds(const Polygon *polygon, double x, double y)
{
    const double turn = polygon_normal(polygon).x[2];
    for (int k = 0; k < polygon->count; k++) {
        const double *from = polygon->at[k].x, *to = polygon->at[(k + 1) % polygon->count].x;
        if (turn * ((to[0] - from[0]) * (y - from[1]) - (to[1] - from[1]) * (x - from[0])) < 0)
            return false;
    }
    return turn != 0;
}

/* `weight` is out of 256. */
static inline uint32_t weighted(uint32_t colour, uint32_t weight)
{
    return ((colour & 0xff00ff) * weight >> 8 & 0xff00ff) |
           ((colour >> 8 & 0xff00ff) * weight & 0xff00ff00);
}

static inline uint32_t over(uint32_t top, uint32_t below)
{
    return top + weighted(below, 256 - (top >> 24));
}

static inline double smaller(double a, double b)
{
    return a < b ? a : b;
}

static inline double larger(double a, double b)
{
    return a > b ? a : b;
}

/* A polygon in terms of samples. */
typedef struct {
    const Polygon *polygon;
    Ramp depth, inside[4]; /* the second is the distance in from each edge */
    double reach[4];       /* at which an edge's line has faded out */
} Shape;

static Shape shape_of(const Band *band, const Polygon *polygon)
{
    Shape shape = {.polygon = polygon};
    const Vector normal = polygon_normal(polygon);
    const double step = 1 / band->density, x = band->x + step / 2, y = band->y + step / 2;
    shape.depth = (Ramp){-normal.x[0] / normal.x[2] * step, -normal.x[1] / normal.x[2] * step,
                         polygon_depth(polygon, x, y)};
    for (int k = 0; k < polygon->count; k++) {
        const double *from = polygon->at[k].x, *to = polygon->at[(k + 1) % polygon->count].x;
        const double dx = to[0] - from[0], dy = to[1] - from[1];
        const double length = copysign(sqrt(dx * dx + dy * dy), normal.x[2]);
        /* A sample on an edge goes to both polygons, and never to neither. */
        shape.inside[k] = length == 0
                              ? (Ramp){0, 0, DBL_MAX}
                              : (Ramp){-dy / length, dx / length,
                                       (dx * (y - from[1]) - dy * (x - from[0])) / length / step +
                                           (polygon->layer == LAYER_SOLID ? 1e-4 : 0)};
        shape.reach[k] = polygon->pens[k].reach > 0 ? polygon->pens[k].reach / step + 0.5 : 0;
    }
    return shape;
}

/* Narrows a span of row j to where the ramp is at least `minimum`. */
static inline void narrow(const Ramp *ramp, int j, double minimum, double span[2])
{
    const double lack = minimum - ramp->b * j - ramp->c;
    if (ramp->a > 0)
        span[0] = larger(span[0], lack / ramp->a);
    else if (ramp->a < 0)
        span[1] = smaller(span[1], lack / ramp->a);
    else if (lack > 0)
        span[1] = -1;
}

static inline void fill_run(const Band *band, const Shape *shape, int j, int from, int to,
                            uint32_t fill)
{
    float *restrict depth = band->depth + (j - band->first) * band->width;
    uint32_t *restrict colour = band->colour + (j - band->first) * band->width;
    const float start = (float)(shape->depth.a * from + shape->depth.b * j + shape->depth.c);
    const float slope = (float)shape->depth.a;
    const Layer layer = shape->polygon->layer;
    for (int i = from; i < to; i++) {
        const float z = start + slope * (float)(i - from);
        if (layer == LAYER_SOLID) {
            if (z > depth[i]) {
                depth[i] = z;
                colour[i] = fill;
            }
        } else if ((z + DEPTH_TIE < depth[i]) == (layer == LAYER_GHOST)) {
            colour[i] = over(fill, colour[i]);
        }
    }
}

static void fill_near_edges(const Band *band, const Shape *shape, int j, int from, int to)
{
    const Polygon *polygon = shape->polygon;
    for (int i = from; i < to; i++) {
        uint32_t fill = polygon->fill;
        for (int k = 0; k < polygon->count; k++) {
            const Ramp *inside = &shape->inside[k];
            const double cover = shape->reach[k] - (inside->a * i + inside->b * j + inside->c);
            if (cover > 0 && shape->reach[k] > 0)
                fill = over(weighted(polygon->pens[k].colour, (uint32_t)(256 * smaller(cover, 1))),
                            fill);
        }
        fill_run(band, shape, j, i, i + 1, fill);
    }
}

static void draw_polygon(const Band *band, const Polygon *polygon, const int rows[2])
{
    const Shape shape = shape_of(band, polygon);
    const int end = rows[1] < band->first + band->rows ? rows[1] : band->first + band->rows;
    for (int j = rows[0] > band->first ? rows[0] : band->first; j < end; j++) {
        double whole[2] = {0, band->width - 1};
        for (int k = 0; k < polygon->count; k++)
            narrow(&shape.inside[k], j, 0, whole);
        if (!(whole[0] <= whole[1]))
            continue;
        double plain[2] = {whole[0], whole[1]};
        for (int k = 0; k < polygon->count; k++)
            if (shape.reach[k] > 0)
                narrow(&shape.inside[k], j, shape.reach[k], plain);
        const int from = (int)ceil(whole[0]), to = (int)whole[1] + 1;
        const bool any = plain[0] <= plain[1];
        const int left = any ? (int)ceil(plain[0]) : to, right = any ? (int)plain[1] + 1 : to;
        fill_near_edges(band, &shape, j, from, left);
        fill_run(band, &shape, j, left, right, polygon->fill);
        fill_near_edges(band, &shape, j, right, to);
    }
}

static void write_band(const Band *band, int samples, cairo_surface_t *image)
{
    const size_t stride = (size_t)cairo_image_surface_get_stride(image);
    for (int j = 0; j < band->rows; j += samples) {
        uint32_t *row = (uint32_t *)(cairo_image_surface_get_data(image) +
                                     (size_t)((band->first + j) / samples) * stride);
        const uint32_t *upper = band->colour + j * band->width, *lower = upper + band->width;
        if (samples == 1)
            memcpy(row, upper, (size_t)band->width * sizeof *row);
        for (int i = 0; samples == 2 && i < band->width; i += 2) {
            const uint32_t mask = 0xff00ff, a = upper[i], b = upper[i + 1], c = lower[i],
                           d = lower[i + 1];
            const uint32_t even = (a & mask) + (b & mask) + (c & mask) + (d & mask);
            const uint32_t odd =
                (a >> 8 & mask) + (b >> 8 & mask) + (c >> 8 & mask) + (d >> 8 & mask);
            row[i / 2] = (even >> 2 & mask) | (odd << 6 & ~mask);
        }
    }
}

static void extend(const Polygon *polygon, int axis, double range[2])
{
    for (int k = 0; k < polygon->count; k++) {
        range[0] = smaller(range[0], polygon->at[k].x[axis]);
        range[1] = larger(range[1], polygon->at[k].x[axis]);
    }
}

/* The whole pixels along an axis that the polygons touch within [low, high]. */
static void pixel_range(const Polygon *polygons, size_t count, int axis, const double limits[2],
                        double density, int pixels[2])
{
    double range[2] = {limits[1], limits[0]};
    for (size_t k = 0; k < count; k++)
        extend(&polygons[k], axis, range);
    pixels[0] = (int)floor(larger(range[0], limits[0]) * density);
    pixels[1] = (int)larger(pixels[0] + 1, ceil(smaller(range[1], limits[1]) * density));
}

cairo_surface_t *raster_draw(const Polygon *polygons, size_t count, Box box, double density,
                             bool smooth)
{
    int across[2], down[2];
    pixel_range(polygons, count, 0, (double[]){box.x, box.x + box.width}, density, across);
    pixel_range(polygons, count, 1, (double[]){box.y, box.y + box.height}, density, down);
    cairo_surface_t *image =
        cairo_image_surface_create(CAIRO_FORMAT_ARGB32, across[1] - across[0], down[1] - down[0]);
    if (!cairo_image_surface_get_data(image))
        return image;
    const int samples = smooth ? 2 : 1, height = samples * (down[1] - down[0]);
    Band band = {across[0] / density, down[0] / density, samples * density,
                 .width = samples * (across[1] - across[0])};
    const int size = BAND_ROWS * band.width;
    band.depth = NEW_ARRAY(float, size);
    band.colour = NEW_ARRAY(uint32_t, size);
    int(*rows)[2] = memory_zeroed(count, sizeof *rows);
    for (size_t k = 0; k < count; k++) {
        double range[2] = {INFINITY, -INFINITY};
        extend(&polygons[k], 1, range);
        for (int end = 0; end < 2 && fabs(polygon_normal(&polygons[k]).x[2]) > 1e-9; end++)
            rows[k][end] =
                (int)smaller(height, larger(0, ceil((range[end] - band.y) * band.density - 0.5)));
    }
    for (band.first = 0; band.first < height; band.first += BAND_ROWS) {
        band.rows = height - band.first < BAND_ROWS ? height - band.first : BAND_ROWS;
        memset(band.colour, 0, (size_t)size * sizeof *band.colour);
        memset(band.depth, 0xfe, (size_t)size * sizeof *band.depth); /* -1.7e38 */
        for (size_t k = 0; k < count; k++)
            if (rows[k][1] > band.first && rows[k][0] < band.first + band.rows &&
                rows[k][0] < rows[k][1])
                draw_polygon(&band, &polygons[k], rows[k]);
        write_band(&band, samples, image);
    }
    free(rows);
    free(band.colour);
    free(band.depth);
    cairo_surface_mark_dirty(image);
    cairo_surface_set_device_scale(image, density, density);
    cairo_surface_set_device_offset(image, -across[0], -down[0]);
    return image;
}

uint32_t raster_at(cairo_surface_t *image, double x, double y)
{
    double density = 1, left = 0, top = 0;
    cairo_surface_get_device_scale(image, &density, NULL);
    cairo_surface_get_device_offset(image, &left, &top);
    const double i = x * density + left, j = y * density + top;
    if (!(i >= 0 && i < cairo_image_surface_get_width(image) && j >= 0 &&
          j < cairo_image_surface_get_height(image)))
        return 0;
    const size_t row = (size_t)j * (size_t)cairo_image_surface_get_stride(image);
    return ((const uint32_t *)(cairo_image_surface_get_data(image) + row))[(size_t)i];
}
