#include "postnek/plots/raster.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

enum { WHITE = 0xffffff, OPAQUE = 256, LANES = 8 };

typedef float Floats __attribute__((vector_size(4 * LANES)));
typedef int32_t Integers __attribute__((vector_size(4 * LANES)));
typedef uint32_t Colours __attribute__((vector_size(4 * LANES)));

static const double VECTOR_DENSITY = 4; /* pixels to a point: 288 to the inch */
/* In samples. Neighbouring triangles of different fineness leave gaps narrower than this. */
static const double SPREAD = 0.3;
static const double DEPTH_TIE = 0.02, SEAM_DEPTH = 0.75,
                    HIDING_DEPTH = 1.5; /* in units of the page */

/* What a transparent surface puts on one sample. */
typedef struct {
    float depth;
    uint32_t colour;
    uint32_t next;             /* the one behind it, or 0 */
    uint16_t opacity, surface; /* the first from 0 to OPAQUE */
} Fragment;

struct Raster {
    double x, y;    /* the corner on the page */
    double density; /* samples to a unit of the page */
    int samples;    /* to a pixel, each way */
    bool enlarged;  /* a sample spans several pixels */
    int width, height;
    size_t room;
    float *depth;      /* [height][width] */
    uint32_t *colour;  /* [height][width]; both have LANES more, for a row's last block */
    uint32_t *nearest; /* [height][width]: the first fragment, or 0; in use if there are any */
    size_t fragment_count, fragment_room;
    Fragment *fragments; /* [fragment_count]; number 0 is not used */
};

Raster *raster_renew(Raster *raster, cairo_t *cairo, Box box, double finest)
{
    cairo_surface_t *target = cairo_get_target(cairo);
    double pixels = VECTOR_DENSITY;
    if (cairo_surface_get_type(target) == CAIRO_SURFACE_TYPE_IMAGE)
        cairo_surface_get_device_scale(target, &pixels, NULL);
    raster = raster ? raster : NEW(Raster);
    raster->samples = pixels < VECTOR_DENSITY && 2 * pixels <= finest ? 2 : 1;
    raster->enlarged = pixels > finest;
    pixels = fmin(pixels, finest);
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
        free(raster->nearest);
        raster->depth = NEW_ARRAY(float, count + LANES);
        raster->colour = NEW_ARRAY(uint32_t, count + LANES);
        raster->nearest = NULL;
        raster->room = count;
    }
    const Floats far = (Floats){0} - INFINITY;
    const Colours white = (Colours){0} + WHITE;
    for (size_t k = 0; k < count; k += LANES) {
        memcpy(raster->depth + k, &far, sizeof far);
        memcpy(raster->colour + k, &white, sizeof white);
    }
    raster->fragment_count = 0;
    return raster;
}

void raster_destroy(Raster *raster)
{
    if (!raster)
        return;
    free(raster->depth);
    free(raster->colour);
    free(raster->nearest);
    free(raster->fragments);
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

static Floats choose(Integers first, Floats a, Floats b)
{
    return (Floats)((first & (Integers)a) | (~first & (Integers)b));
}

/* At LANES samples from x on. A NaN gives the low end. */
static inline Floats ramp_block(const Ramp *ramp, int x, int y)
{
    const Floats lanes = {0, 1, 2, 3, 4, 5, 6, 7};
    const Floats low = (Floats){0} + (float)ramp->low, high = (Floats){0} + (float)ramp->high;
    const Floats f = (float)(ramp->at_origin + ramp->along_y * y + ramp->along_x * x) +
                     (float)ramp->along_x * lanes;
    return choose(f > low, choose(f < high, f, high), low);
}

static Colours dimmed(Colours colour, Floats light)
{
    const Colours factor = (Colours) __builtin_convertvector(256 * light, Integers);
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

/* What varies over a triangle. */
typedef struct {
    RasterPaint paint;
    bool smooth; /* then `value` is the number of the shade */
    Ramp depth, value, light;
    float seam; /* a fragment of the same surface within this depth is from a neighbour */
} Shading;

static void shading_set(Shading *shading, const Outline *o, const RasterCorner corners[3],
                        const RasterPaint *paint)
{
    const RasterCorner *a = &corners[0], *b = &corners[1], *c = &corners[2];
    const ColourScale *scale = paint->scale;
    Ramp *value = &shading->value, *depth = &shading->depth;
    shading->paint = *paint;
    *value = (Ramp){0};
    *depth = ramp_of(o, a->page[2], b->page[2], c->page[2]);
    shading->light = ramp_of(o, a->light, b->light, c->light);
    shading->seam = (float)(SEAM_DEPTH + smaller(fabs(depth->along_x) + fabs(depth->along_y),
                                                 depth->high - depth->low));
    shading->smooth =
        scale && !scale->banded &&
        fabs(a->value) + fabs(b->value) + fabs(c->value) < 1e20 * (scale->high - scale->low);
    if (shading->smooth) {
        const double per_unit = SHADES / (scale->high - scale->low);
        *value = ramp_of(o, (a->value - scale->low) * per_unit, (b->value - scale->low) * per_unit,
                         (c->value - scale->low) * per_unit);
        value->low = larger(0, smaller(value->low, SHADES - 1));
        value->high = larger(0, smaller(value->high, SHADES - 1));
    } else if (scale) {
        *value = ramp_of(o, a->value, b->value, c->value);
        if (scale->banded && isfinite(value->at_origin) &&
            colour_scale_band(scale, value->low) == colour_scale_band(scale, value->high)) {
            shading->paint.plain = colour_scale_colour(scale, value->low);
            shading->paint.scale = NULL;
        }
    }
}

static inline Colours colours_at(const Shading *shading, int x, int y)
{
    const ColourScale *scale = shading->paint.scale;
    Colours colours = (Colours){0} + shading->paint.plain;
    if (shading->smooth) {
        const Integers k = __builtin_convertvector(ramp_block(&shading->value, x, y), Integers);
        const uint32_t *s = scale->shades;
        colours = (Colours){s[k[0]], s[k[1]], s[k[2]], s[k[3]], s[k[4]], s[k[5]], s[k[6]], s[k[7]]};
    } else if (scale) {
        for (int k = 0; k < LANES; k++)
            colours[k] = colour_scale_colour(scale, ramp_at(&shading->value, x + k, y));
    }
    return shading->light.low < 1 ? dimmed(colours, ramp_block(&shading->light, x, y)) : colours;
}

/* Makes sure of room for a block's fragments. False if they could no longer be numbered. */
static bool reserve_fragments(Raster *raster)
{
    if (raster->fragment_count == 0) {
        raster->nearest = raster->nearest ? raster->nearest : NEW_ARRAY(uint32_t, raster->room);
        memset(raster->nearest, 0,
               (size_t)raster->width * (size_t)raster->height * sizeof *raster->nearest);
        raster->fragment_count = 1;
    }
    if (raster->fragment_count + LANES > raster->fragment_room) {
        raster->fragment_room = 2 * (raster->fragment_count + LANES);
        raster->fragments =
            memory_resize(raster->fragments, raster->fragment_room, sizeof(Fragment));
    }
    return raster->fragment_count + LANES < UINT32_MAX;
}

static void add_fragment(Raster *raster, size_t sample, Fragment fragment, float seam)
{
    uint32_t *place = &raster->nearest[sample];
    for (uint32_t k = *place; k; k = raster->fragments[k].next) {
        Fragment *other = &raster->fragments[k];
        if (other->surface == fragment.surface && fabsf(other->depth - fragment.depth) < seam)
            return;
        place = other->depth > fragment.depth + (float)DEPTH_TIE ? &other->next : place;
    }
    fragment.next = *place;
    *place = (uint32_t)raster->fragment_count;
    raster->fragments[raster->fragment_count++] = fragment;
}

/* An opaque surface ends its samples' lists, so that they hold only what shows. */
static void drop_fragments(Raster *raster, size_t sample, float depth)
{
    uint32_t *place = &raster->nearest[sample];
    while (*place && raster->fragments[*place].depth > depth + (float)DEPTH_TIE)
        place = &raster->fragments[*place].next;
    *place = 0;
}

static void fill_row(Raster *raster, const Shading *shading, int y, int first, int last)
{
    const Integers lanes = {0, 1, 2, 3, 4, 5, 6, 7};
    for (int x = first; x <= last; x += LANES) {
        const size_t sample = (size_t)y * (size_t)raster->width + (size_t)x;
        Floats depths;
        Colours colours;
        memcpy(&depths, raster->depth + sample, sizeof depths);
        memcpy(&colours, raster->colour + sample, sizeof colours);
        const Floats z = ramp_block(&shading->depth, x, y);
        const Integers shows = (lanes <= last - x) & (z + (float)DEPTH_TIE >= depths);
        const Colours own = colours_at(shading, x, y);
        if (shading->paint.opacity < 1) {
            Fragment fragment = {.opacity = (uint16_t)(OPAQUE * shading->paint.opacity + 0.5),
                                 .surface = (uint16_t)shading->paint.surface};
            const int count = reserve_fragments(raster) ? LANES : 0;
            for (int k = 0; k < count; k++) {
                fragment.depth = z[k], fragment.colour = own[k];
                if (shows[k])
                    add_fragment(raster, sample + (size_t)k, fragment, shading->seam);
            }
            continue;
        }
        depths = choose(shows, z, depths);
        colours = ((Colours)shows & own) | (~(Colours)shows & colours);
        memcpy(raster->depth + sample, &depths, sizeof depths);
        memcpy(raster->colour + sample, &colours, sizeof colours);
        for (int k = 0; raster->fragment_count > 0 && k < LANES; k++)
            if (shows[k])
                drop_fragments(raster, sample + (size_t)k, z[k]);
    }
}

void raster_triangle(Raster *raster, const RasterCorner corners[3], const RasterPaint *paint)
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
    Shading shading;
    shading_set(&shading, &o, corners, paint);
    const Bound bounds[3] = {bound_of(&o, 0, 1), bound_of(&o, 1, 2), bound_of(&o, 2, 0)};
    for (int y = (int)ceil(top); y <= (int)bottom; y++) {
        double from = left, to = right;
        for (int k = 0; k < 3; k++) {
            const double x = bounds[k].start + bounds[k].slope * y;
            from = bounds[k].side > 0 ? larger(from, x) : from;
            to = bounds[k].side < 0 ? smaller(to, x) : to;
        }
        if (from <= to)
            fill_row(raster, &shading, y, (int)ceil(from), (int)to);
    }
}

/* The sample's colour, as seen through its fragments. */
static inline uint32_t seen_colour(const Raster *raster, size_t sample)
{
    uint32_t outer = 0, middle = 0, passed = OPAQUE; /* the sums are times OPAQUE */
    if (raster->fragment_count == 0)
        return raster->colour[sample];
    for (uint32_t k = raster->nearest[sample]; k; k = raster->fragments[k].next) {
        const Fragment *fragment = &raster->fragments[k];
        const uint32_t weight = (passed * fragment->opacity + OPAQUE / 2) / OPAQUE;
        outer += weight * (fragment->colour & 0xff00ff);
        middle += weight * (fragment->colour & 0xff00);
        passed -= weight;
    }
    outer += passed * (raster->colour[sample] & 0xff00ff) + 0x800080;
    middle += passed * (raster->colour[sample] & 0xff00) + 0x8000;
    return (outer >> 8 & 0xff00ff) | (middle >> 8 & 0xff00);
}

static uint32_t mean_of_four(uint32_t a, uint32_t b, uint32_t c, uint32_t d)
{
    const uint32_t outer = 0xff00ff, middle = 0xff00;
    return (((a & outer) + (b & outer) + (c & outer) + (d & outer)) >> 2 & outer) |
           (((a & middle) + (b & middle) + (c & middle) + (d & middle)) >> 2 & middle);
}

void raster_paint(const Raster *raster, cairo_t *cairo)
{
    const int samples = raster->samples;
    const int width = raster->width / samples, height = raster->height / samples;
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height);
    unsigned char *bytes = cairo_image_surface_get_data(image);
    uint32_t everywhere = WHITE;
    for (size_t y = 0; bytes && y < (size_t)height; y++) {
        uint32_t *row = (uint32_t *)(bytes + y * (size_t)cairo_image_surface_get_stride(image));
        size_t upper = y * (size_t)(samples * raster->width), lower = upper + (size_t)raster->width;
        for (int x = 0; samples == 1 && x < width; x++, upper++)
            everywhere &= row[x] = seen_colour(raster, upper);
        for (int x = 0; samples == 2 && x < width; x++, upper += 2, lower += 2)
            everywhere &= row[x] =
                mean_of_four(seen_colour(raster, upper), seen_colour(raster, upper + 1),
                             seen_colour(raster, lower), seen_colour(raster, lower + 1));
    }
    cairo_surface_mark_dirty(image);
    /* A plot of lines alone stays free of images. */
    if (everywhere != WHITE) {
        cairo_save(cairo);
        cairo_translate(cairo, raster->x, raster->y);
        cairo_scale(cairo, samples / raster->density, samples / raster->density);
        cairo_set_source_surface(cairo, image, 0, 0);
        if (raster->enlarged)
            cairo_pattern_set_filter(cairo_get_source(cairo), CAIRO_FILTER_NEAREST);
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
    if (sample >= 0 && raster->fragment_count > 0 && raster->nearest[sample])
        *depth = raster->fragments[raster->nearest[sample]].depth;
    return isfinite(*depth);
}

bool raster_is_dark(const Raster *raster, double x, double y)
{
    const long sample = sample_at(raster, x, y);
    const uint32_t colour = sample < 0 ? WHITE : seen_colour(raster, (size_t)sample);
    return colour_luma(COLOUR(colour)) < 0.5;
}

/* Looking at four samples round a point keeps a line on a steep surface from hiding in it. */
static long sample_near(const Raster *raster, const double page[3], int k)
{
    const double step = 0.75 / raster->density;
    return sample_at(raster, page[0] + (k % 2 ? step : -step), page[1] + (k / 2 ? step : -step));
}

bool raster_hides(const Raster *raster, const double page[3])
{
    for (int k = 0; k < 4; k++) {
        const long sample = sample_near(raster, page, k);
        if (sample < 0 || raster->depth[sample] < page[2] + HIDING_DEPTH)
            return false;
    }
    return true;
}

Colour veil_apply(Veil veil, Colour colour)
{
    return (Colour){veil.added.red + veil.passed * colour.red,
                    veil.added.green + veil.passed * colour.green,
                    veil.added.blue + veil.passed * colour.blue};
}

Veil raster_veil(const Raster *raster, const double page[3])
{
    Veil thinnest = {.passed = raster->fragment_count == 0 ? 1 : -1};
    for (int k = 0; k < 4 && thinnest.passed < 1; k++) {
        const long sample = sample_near(raster, page, k);
        Veil veil = {.passed = 1};
        for (uint32_t at = sample < 0 ? 0 : raster->nearest[sample];
             at && raster->fragments[at].depth >= page[2] + HIDING_DEPTH;
             at = raster->fragments[at].next) {
            const Fragment *fragment = &raster->fragments[at];
            const double weight = veil.passed * fragment->opacity / OPAQUE;
            veil.added = veil_apply((Veil){veil.added, weight}, COLOUR(fragment->colour));
            veil.passed -= weight;
        }
        thinnest = veil.passed > thinnest.passed ? veil : thinnest;
    }
    return thinnest;
}
