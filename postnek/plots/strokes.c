#include "postnek/plots/strokes.h"

#include <math.h>

#include "base/memory.h"

static const double JOINING = 256;   /* ends within 1/this of a unit are one point */
static const double FLATNESS = 0.04; /* a point nearer than this to a straight line is left out */
static const double COLOUR_STEP = 0.03; /* the change of colour at which a veiled line is split */

typedef struct {
    double x[3];
} PagePoint;

typedef struct {
    Pen pen;
    size_t count;
    PagePoint *ends; /* [count]; segment k runs from 2 k to 2 k + 1 */
} Bundle;

struct Strokes {
    Box box;
    int count;
    Bundle *bundles; /* [pen] */
};

Strokes *strokes_create(Box box)
{
    Strokes *strokes = NEW(Strokes);
    strokes->box = box;
    return strokes;
}

void strokes_destroy(Strokes *strokes)
{
    if (!strokes)
        return;
    for (int k = 0; k < strokes->count; k++)
        free(strokes->bundles[k].ends);
    free(strokes->bundles);
    free(strokes);
}

int strokes_add_pen(Strokes *strokes, Pen pen)
{
    strokes->bundles = memory_grow(strokes->bundles, (size_t)strokes->count, sizeof(Bundle));
    strokes->bundles[strokes->count].pen = pen;
    return strokes->count++;
}

static PagePoint between(const double from[3], const double to[3], double t)
{
    PagePoint point;
    for (int a = 0; a < 3; a++)
        point.x[a] = from[a] + t * (to[a] - from[a]);
    return point;
}

/* Clips as Liang and Barsky do, since Cairo cannot take far-off points. */
void strokes_add(Strokes *strokes, int pen, const double from[3], const double to[3])
{
    const double margin = 4, corner[2] = {strokes->box.x, strokes->box.y};
    const double size[2] = {strokes->box.width, strokes->box.height};
    double range[2] = {0, 1};
    if (!isfinite(from[0] + from[1] + to[0] + to[1]) || (from[0] == to[0] && from[1] == to[1]))
        return;
    for (int a = 0; a < 2; a++) {
        const double first = (corner[a] - margin - from[a]) / (to[a] - from[a]);
        const double second = (corner[a] + size[a] + margin - from[a]) / (to[a] - from[a]);
        range[0] = fmax(range[0], fmin(first, second));
        range[1] = fmin(range[1], fmax(first, second));
    }
    Bundle *bundle = &strokes->bundles[pen];
    for (int k = 0; range[0] < range[1] && k < 2; k++) {
        bundle->ends = memory_grow(bundle->ends, bundle->count, sizeof(PagePoint));
        bundle->ends[bundle->count++] = between(from, to, range[k]);
    }
}

static uint64_t key_of(const PagePoint *point)
{
    return (uint64_t)llrint(point->x[0] * JOINING) << 32 ^ (uint32_t)llrint(point->x[1] * JOINING);
}

/* Returns for each end the one that it meets, or -1. */
static long *pair_ends(const Bundle *bundle)
{
    int bits = 4;
    while (((size_t)1 << bits) < 2 * bundle->count)
        bits++;
    const size_t size = (size_t)1 << bits;
    long *table = NEW_ARRAY(long, size), *partner = NEW_ARRAY(long, bundle->count);
    for (size_t end = 0; end < bundle->count; end++) {
        const uint64_t key = key_of(&bundle->ends[end]);
        size_t slot = key * 0x9e3779b97f4a7c15U >> (64 - bits);
        while (table[slot] && key_of(&bundle->ends[table[slot] - 1]) != key)
            slot = (slot + 1) % size;
        const long other = table[slot] - 1;
        partner[end] = other >= 0 && partner[other] < 0 ? other : -1;
        if (partner[end] >= 0)
            partner[other] = (long)end;
        table[slot] = (long)end + 1;
    }
    free(table);
    return partner;
}

/* Builds Cairo's path, leaving out points while the line stays within a narrowing wedge. */
typedef struct {
    cairo_t *cairo;
    const Pen *pen;
    Colour seen; /* the pen's colour through what lies in front of the path so far */
    bool down;
    PagePoint anchor, last;
    double along[2], minimum, maximum; /* the wedge: slopes against its first direction */
    double reached;                    /* the distance along that; 0 if there is no wedge yet */
} Tracer;

static void lift(Tracer *tracer)
{
    if (tracer->down)
        cairo_line_to(tracer->cairo, tracer->last.x[0], tracer->last.x[1]);
    tracer->down = false;
}

static bool stays_in_wedge(Tracer *tracer, PagePoint point)
{
    const double dx = point.x[0] - tracer->anchor.x[0], dy = point.x[1] - tracer->anchor.x[1];
    if (tracer->reached == 0) {
        const double length = sqrt(dx * dx + dy * dy);
        if (length < FLATNESS)
            return true;
        tracer->along[0] = dx / length, tracer->along[1] = dy / length;
        tracer->minimum = -INFINITY, tracer->maximum = INFINITY;
    }
    const double ahead = dx * tracer->along[0] + dy * tracer->along[1];
    const double aside = dy * tracer->along[0] - dx * tracer->along[1];
    if (ahead < tracer->reached || aside < tracer->minimum * ahead ||
        aside > tracer->maximum * ahead)
        return false;
    tracer->reached = ahead;
    tracer->minimum = fmax(tracer->minimum, (aside - FLATNESS) / ahead);
    tracer->maximum = fmin(tracer->maximum, (aside + FLATNESS) / ahead);
    return true;
}

static void trace(Tracer *tracer, PagePoint point)
{
    if (!tracer->down) {
        cairo_move_to(tracer->cairo, point.x[0], point.x[1]);
        tracer->down = true;
        tracer->anchor = point;
        tracer->reached = 0;
    } else if (!stays_in_wedge(tracer, point)) {
        cairo_line_to(tracer->cairo, tracer->last.x[0], tracer->last.x[1]);
        tracer->anchor = tracer->last;
        tracer->reached = 0;
        stays_in_wedge(tracer, point);
    }
    tracer->last = point;
}

static void stroke(const Tracer *tracer)
{
    cairo_set_source_rgba(tracer->cairo, tracer->seen.red, tracer->seen.green, tracer->seen.blue,
                          tracer->pen->opacity);
    cairo_stroke(tracer->cairo);
}

/* Lines are drawn over the finished surfaces, so one behind a transparent surface takes the colour
 * that it would be seen with. It thus stays a line in a vector file. */
static void follow_veil(Tracer *tracer, PagePoint point, const Raster *hiding)
{
    const Colour now = veil_apply(raster_veil(hiding, point.x), tracer->pen->colour);
    if (fabs(now.red - tracer->seen.red) < COLOUR_STEP &&
        fabs(now.green - tracer->seen.green) < COLOUR_STEP &&
        fabs(now.blue - tracer->seen.blue) < COLOUR_STEP)
        return;
    if (tracer->down)
        trace(tracer, point);
    lift(tracer);
    stroke(tracer);
    tracer->seen = now;
}

static void trace_segment(Tracer *tracer, const double from[3], const double to[3],
                          const Raster *hiding)
{
    const int steps = hiding ? 1 + (int)(fabs(to[0] - from[0]) + fabs(to[1] - from[1])) : 1;
    for (int k = tracer->down; k <= steps; k++) {
        const PagePoint point = between(from, to, (double)k / steps);
        if (hiding && raster_hides(hiding, point.x)) {
            lift(tracer);
            continue;
        }
        if (hiding)
            follow_veil(tracer, point, hiding);
        trace(tracer, point);
    }
}

/* Open lines are traced from their free ends first; what is left are loops. */
static void draw_bundle(const Bundle *bundle, cairo_t *cairo, const Raster *hiding)
{
    long *partner = pair_ends(bundle);
    bool *done = NEW_ARRAY(bool, bundle->count / 2);
    Tracer tracer = {.cairo = cairo, .pen = &bundle->pen, .seen = bundle->pen.colour};
    for (int loops = 0; loops < 2; loops++)
        for (long start = 0; start < (long)bundle->count; start++) {
            for (long end = start; end >= 0 && !done[end / 2] && (loops || partner[start] < 0);
                 end = partner[end ^ 1]) {
                done[end / 2] = true;
                trace_segment(&tracer, bundle->ends[end].x, bundle->ends[end ^ 1].x, hiding);
            }
            lift(&tracer);
        }
    stroke(&tracer);
    free(done);
    free(partner);
}

void strokes_draw(const Strokes *strokes, cairo_t *cairo, const Raster *hiding)
{
    static const double dashes[] = {4, 2.5};
    cairo_save(cairo);
    cairo_set_line_join(cairo, CAIRO_LINE_JOIN_BEVEL);
    for (int k = 0; k < strokes->count; k++) {
        const Pen *pen = &strokes->bundles[k].pen;
        cairo_set_line_width(cairo, pen->width);
        cairo_set_dash(cairo, dashes, pen->dashed ? COUNT_OF(dashes) : 0, 0);
        draw_bundle(&strokes->bundles[k], cairo, hiding);
    }
    cairo_restore(cairo);
}
