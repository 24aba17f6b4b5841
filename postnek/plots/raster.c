#include "postnek/plots/raster.h"

#include <math.h>

#include "base/memory.h"

enum { WHITE = 0xffffff };

static const double VECTOR_DENSITY = 4; /* pixels to a point: 288 to the inch */
/* In samples. Neighbouring triangles of different fineness leave gaps narrower than this. */
static const double SPREAD = 0.3;
static const double DEPTH_TIE = 0.02, HIDING_DEPTH = 1.5; /* in units of the page */

struct Raster {
    double x, y;    /* the corner on the page */
    double density; /* samples to a unit of the page */
    int samples;    /* to a pixel, each way */
    int width, height;
    size_t room;
    float *depth;     /* [height][width] */
    uint32_t *colour; /* [height][width] */
};

Raster *raster_renew(Raster *raster, cairo_t *cairo, Box box)
{
    cairo_surface_t *target = cairo_get_target(cairo);
    double pixels = VECTOR_DENSITY;
    if (cairo_surface_get_type(target) == CAIRO_SURFACE_TYPE_IMAGE)
        cairo_surface_get_device_scale(target, &pixels, NULL);
    raster = raster ? raster : NEW(Raster);
    raster->samples = pixels < VECTOR_DENSITY ? 2 : 1;
    cairo_matrix_t page;
    cairo_get_matrix(cairo, &page);
    pixels *= page.xx;
    raster->density = pixels * raster->samples;
    raster->x = floor(box.x * pixels) / pixels;
    raster->y = floor(box.y * pixels) / pixels;
    raster->width = raster->samples * (int)ceil((box.x + box.width - raster->x) * pixels);
    raster->height = raster->samples * (int)ceil((box.y + box.height - raster->y) * pixels);
    const size_t count = (size_t)raster->width * (size_t)raster->height;
    if (count > raster->room) {
        free(raster->depth);
        free(raster->colour);
        raster->depth = NEW_ARRAY(float, count);
        raster->colour = NEW_ARRAY(uint32_t, count);
        raster->room = count;
    }
    for (size_t k = 0; k < count; k++) {
        raster->depth[k] = -INFINITY;
        raster->colour[k] = WHITE;
    }
    return raster;
}

void raster_destroy(Raster *raster)
{
    if (!raster)
        return;
    free(raster->depth);
    free(raster->colour);
    free(raster);
}

static double smaller(double a, double b)
{
    return a < b ? a : b;
}

static double larger(double a, double b)
{
    return a > b ? a : b;
}

/* A function that is linear over the triangle, and is kept within its values at the corners. */
typedef struct {
    double at_origin, along_x, along_y, low, high;
} Ramp;

typedef struct {
    double x[3], y[3]; /* in samples, whose centres are at whole numbers */
    double area;       /* doubled, with a sign */
} Outline;

static Ramp ramp_of(const Outline *o, double a, double b, double c)
{
    const double along_x =
        ((b - a) * (o->y[2] - o->y[0]) - (c - a) * (o->y[1] - o->y[0])) / o->area;
    const double along_y =
        ((c - a) * (o->x[1] - o->x[0]) - (b - a) * (o->x[2] - o->x[0])) / o->area;
    return (Ramp){a - along_x * o->x[0] - along_y * o->y[0], along_x, along_y,
                  smaller(a, smaller(b, c)), larger(a, larger(b, c))};
}

/* A NaN passes through. */
static double ramp_at(const Ramp *ramp, int x, int y)
{
    return larger(ramp->low,
                  smaller(ramp->high, ramp->at_origin + ramp->along_y * y + ramp->along_x * x));
}

static uint32_t dimmed(uint32_t colour, double light)
{
    const uint32_t factor = (uint32_t)(256 * light);
    return ((colour & 0xff00ff) * factor >> 8 & 0xff00ff) |
           ((colour & 0xff00) * factor >> 8 & 0xff00);
}

/* An edge bounds each row at x = start + slope y. */
typedef struct {
    double start, slope;
    int side; /* 1 if it bounds from the left, -1 from the right, 0 if it is level */
} Bound;

static Bound bound_of(const Outline *o, int from, int to)
{
    const double dx = o->x[to] - o->x[from], dy = o->y[to] - o->y[from];
    if (fabs(dy) < 1e-9)
        return (Bound){0};
    const int side = dy * o->area < 0 ? 1 : -1;
    const double slope = dx / dy;
    return (Bound){o->x[from] - slope * o->y[from] - side * SPREAD * (1 + fabs(slope)), slope,
                   side};
}

void raster_triangle(Raster *raster, const RasterCorner corners[3], const ColourScale *scale,
                     uint32_t plain)
{
    Outline o;
    double left = INFINITY, right = -INFINITY, top = INFINITY, bottom = -INFINITY;
    for (int k = 0; k < 3; k++) {
        o.x[k] = (corners[k].page[0] - raster->x) * raster->density - 0.5;
        o.y[k] = (corners[k].page[1] - raster->y) * raster->density - 0.5;
        left = smaller(left, o.x[k] - SPREAD), right = larger(right, o.x[k] + SPREAD);
        top = smaller(top, o.y[k] - SPREAD), bottom = larger(bottom, o.y[k] + SPREAD);
    }
    o.area = (o.x[1] - o.x[0]) * (o.y[2] - o.y[0]) - (o.x[2] - o.x[0]) * (o.y[1] - o.y[0]);
    left = larger(left, 0), right = smaller(right, raster->width - 1);
    top = larger(top, 0), bottom = smaller(bottom, raster->height - 1);
    if (!(fabs(o.area) > 1e-6 && ceil(left) <= right && ceil(top) <= bottom))
        return;
    const RasterCorner *a = &corners[0], *b = &corners[1], *c = &corners[2];
    const Ramp depth = ramp_of(&o, a->page[2], b->page[2], c->page[2]);
    const Ramp value = ramp_of(&o, a->value, b->value, c->value);
    const Ramp light = ramp_of(&o, a->light, b->light, c->light);
    const Bound bounds[3] = {bound_of(&o, 0, 1), bound_of(&o, 1, 2), bound_of(&o, 2, 0)};
    /* In a smooth scale the shade's number is linear too. */
    const bool smooth =
        scale && !scale->banded && fabs(value.at_origin) < 1e100 * (scale->high - scale->low);
    Ramp shade = {0};
    if (smooth) {
        const double per_unit = SHADES / (scale->high - scale->low);
        shade = ramp_of(&o, (a->value - scale->low) * per_unit, (b->value - scale->low) * per_unit,
                        (c->value - scale->low) * per_unit);
        shade.low = larger(0, smaller(shade.low, SHADES - 1));
        shade.high = larger(0, smaller(shade.high, SHADES - 1));
    } else if (scale && isfinite(value.at_origin)) {
        plain = colour_scale_colour(scale, value.low);
        scale = colour_scale_band(scale, value.low) == colour_scale_band(scale, value.high) ? NULL
                                                                                            : scale;
    }
    for (int y = (int)ceil(top); y <= (int)bottom; y++) {
        double from = left, to = right;
        for (int k = 0; k < 3; k++) {
            const double x = bounds[k].start + bounds[k].slope * y;
            from = bounds[k].side > 0 ? larger(from, x) : from;
            to = bounds[k].side < 0 ? smaller(to, x) : to;
        }
        const size_t row = (size_t)y * (size_t)raster->width;
        for (int x = (int)ceil(smaller(from, right + 1)); x <= to; x++) {
            const double z = ramp_at(&depth, x, y);
            if (z + DEPTH_TIE < raster->depth[row + (size_t)x])
                continue;
            const uint32_t colour = smooth  ? scale->shades[(int)ramp_at(&shade, x, y)]
                                    : scale ? colour_scale_colour(scale, ramp_at(&value, x, y))
                                            : plain;
            raster->depth[row + (size_t)x] = (float)z;
            raster->colour[row + (size_t)x] =
                light.low < 1 ? dimmed(colour, ramp_at(&light, x, y)) : colour;
        }
    }
}

static uint32_t mean_of_four(uint32_t a, uint32_t b, uint32_t c, uint32_t d)
{
    const uint32_t outer = 0xff00ff, middle = 0xff00;
    return (((a & outer) + (b & outer) + (c & outer) + (d & outer)) >> 2 & outer) |
           (((a & middle) + (b & middle) + (c & middle) + (d & middle)) >> 2 & middle);
}

void raster_paint(const Raster *raster, cairo_t *cairo)
{
    const int samples = raster->samples, last = samples - 1;
    const int width = raster->width / samples, height = raster->height / samples;
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height);
    unsigned char *bytes = cairo_image_surface_get_data(image);
    uint32_t everywhere = WHITE;
    for (size_t y = 0; bytes && y < (size_t)height; y++) {
        uint32_t *row = (uint32_t *)(bytes + y * (size_t)cairo_image_surface_get_stride(image));
        const uint32_t *upper = raster->colour + y * (size_t)(samples * raster->width);
        const uint32_t *lower = upper + last * raster->width;
        for (int x = 0; x < width; x++, upper += samples, lower += samples)
            everywhere &= row[x] = mean_of_four(upper[0], upper[last], lower[0], lower[last]);
    }
    cairo_surface_mark_dirty(image);
    /* A plot of lines alone stays free of images. */
    if (everywhere != WHITE) {
        cairo_save(cairo);
        cairo_translate(cairo, raster->x, raster->y);
        cairo_scale(cairo, samples / raster->density, samples / raster->density);
        cairo_set_source_surface(cairo, image, 0, 0);
        cairo_rectangle(cairo, 0, 0, width, height);
        cairo_fill(cairo);
        cairo_restore(cairo);
    }
    cairo_surface_destroy(image);
}

/* -1 outside. */
static long sample_at(const Raster *raster, double x, double y)
{
    x = (x - raster->x) * raster->density;
    y = (y - raster->y) * raster->density;
    if (!(x >= 0 && x < raster->width && y >= 0 && y < raster->height))
        return -1;
    return (long)y * raster->width + (long)x;
}

bool raster_depth(const Raster *raster, double x, double y, double *depth)
{
    const long sample = sample_at(raster, x, y);
    *depth = sample < 0 ? -INFINITY : raster->depth[sample];
    return isfinite(*depth);
}

bool raster_is_dark(const Raster *raster, double x, double y)
{
    const long sample = sample_at(raster, x, y);
    return sample >= 0 && colour_luma(COLOUR(raster->colour[sample])) < 0.5;
}

/* Looking at the samples round the point keeps a line on a steep surface from hiding in it. */
bool raster_hides(const Raster *raster, const double page[3])
{
    const double step = 0.75 / raster->density;
    for (int k = 0; k < 4; k++) {
        double depth = 0;
        if (!raster_depth(raster, page[0] + (k % 2 ? step : -step),
                          page[1] + (k / 2 ? step : -step), &depth) ||
            depth < page[2] + HIDING_DEPTH)
            return false;
    }
    return true;
}
