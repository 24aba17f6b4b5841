/* Cairo's time for a stroke grows faster than the number of its crossings. So in a picture of
 * pixels, of the points within one upright strip only the first, the highest, the lowest and the
 * last are kept, which colours the same pixels (Jugel, Jerzak, Hackenbroich and Markl, Proc. VLDB
 * Endowment 7, 797, 2014). A vector file can be enlarged, so its strips are 1/2400 inch wide. */
#include "gui/chart/series.h"

#include <math.h>
#include <string.h>

static const double STRIPS_PER_PIXEL = 2, FINEST_STRIP = 0.04, DENSEST = 30, CAP = 2.5,
                    MARKER_SPACING = 4; /* the last in markers */

static double page_place(Box frame, const Axis axes[2], int axis, double value)
{
    const double part = axis_part(&axes[axis], value);
    return axis ? frame.y + (1 - part) * frame.height : frame.x + part * frame.width;
}

bool series_place(const Series *series, int k, Box frame, const Axis axes[2], double page[2])
{
    for (int a = 0; a < 2; a++)
        page[a] = page_place(frame, axes, a, series_value(series, k, a));
    return isfinite(page[0] + page[1]);
}

/* As Liang and Barsky do. */
bool segment_clip(Box box, double from[2], double to[2])
{
    const double corner[2] = {box.x, box.y}, size[2] = {box.width, box.height};
    const double step[2] = {to[0] - from[0], to[1] - from[1]};
    double range[2] = {0, 1};
    for (int a = 0; a < 2; a++) {
        if (step[a] == 0 && (from[a] < corner[a] || from[a] > corner[a] + size[a]))
            return false;
        if (step[a] == 0)
            continue;
        const double first = (corner[a] - from[a]) / step[a];
        const double second = (corner[a] + size[a] - from[a]) / step[a];
        range[0] = fmax(range[0], fmin(first, second));
        range[1] = fmin(range[1], fmax(first, second));
    }
    for (int a = 0; a < 2; a++) {
        to[a] = range[1] < 1 ? from[a] + range[1] * step[a] : to[a];
        from[a] += range[0] * step[a];
    }
    return range[0] <= range[1];
}

static Box widened(Box box, double margin)
{
    return (Box){box.x - margin, box.y - margin, box.width + 2 * margin, box.height + 2 * margin};
}

/* The line --------------------------------------------------------------------------------------
 */

typedef struct {
    cairo_t *cairo;
    Box bounds; /* Cairo cannot take far-off points */
    double strip_width;
    double drawn[2]; /* where the line has got to; NaN after a gap */
    double length;
    bool down;     /* Cairo's path ends there */
    bool in_strip; /* then these hold: */
    double strip;  /* its number */
    double minimum[2], maximum[2], last[2];
    bool minimum_is_later;
} Tracer;

static double strip_width(cairo_t *cairo)
{
    cairo_surface_t *target = cairo_get_target(cairo);
    if (cairo_surface_get_type(target) != CAIRO_SURFACE_TYPE_IMAGE)
        return FINEST_STRIP;
    double across = 1, down = 0, density[2] = {1, 1};
    cairo_user_to_device_distance(cairo, &across, &down);
    cairo_surface_get_device_scale(target, &density[0], &density[1]);
    return 1 / (STRIPS_PER_PIXEL * across * density[0]);
}

static void draw_to(Tracer *tracer, const double point[2])
{
    double from[2] = {tracer->drawn[0], tracer->drawn[1]}, to[2] = {point[0], point[1]};
    if (from[0] == to[0] && from[1] == to[1])
        return;
    const bool shows =
        isfinite(from[0] + from[1] + to[0] + to[1]) && segment_clip(tracer->bounds, from, to);
    if (shows && !tracer->down)
        cairo_move_to(tracer->cairo, from[0], from[1]);
    if (shows)
        cairo_line_to(tracer->cairo, to[0], to[1]);
    tracer->length += shows ? fabs(to[0] - from[0]) + fabs(to[1] - from[1]) : 0;
    tracer->down = shows && to[0] == point[0] && to[1] == point[1];
    memcpy(tracer->drawn, point, sizeof tracer->drawn);
}

static void end_strip(Tracer *tracer)
{
    if (!tracer->in_strip)
        return;
    draw_to(tracer, tracer->minimum_is_later ? tracer->maximum : tracer->minimum);
    draw_to(tracer, tracer->minimum_is_later ? tracer->minimum : tracer->maximum);
    draw_to(tracer, tracer->last);
    tracer->in_strip = false;
}

static void trace(Tracer *tracer, const double point[2])
{
    const bool thins = isfinite(point[0] + point[1]);
    const double strip = thins ? floor(point[0] / tracer->strip_width) : NAN;
    const bool first = !tracer->in_strip || strip != tracer->strip;
    if (first) {
        end_strip(tracer);
        draw_to(tracer, point);
        tracer->in_strip = thins;
        tracer->strip = strip;
    }
    if (first || point[1] < tracer->minimum[1]) {
        memcpy(tracer->minimum, point, sizeof tracer->minimum);
        tracer->minimum_is_later = true;
    }
    if (first || point[1] > tracer->maximum[1]) {
        memcpy(tracer->maximum, point, sizeof tracer->maximum);
        tracer->minimum_is_later = false;
    }
    memcpy(tracer->last, point, sizeof tracer->last);
}

/* A line that fills an area shows no dashes, and they would take long. In short pieces it has fewer
 * crossings. */
static void stroke_dense(cairo_t *cairo, CurveStyle style)
{
    enum { PIECE = 32 };
    cairo_path_t *path = cairo_copy_path(cairo);
    style.dash = DASH_SOLID;
    cairo_new_path(cairo);
    for (int k = 0, count = 1; k < path->num_data; k += path->data[k].header.length, count++) {
        const double x = path->data[k + 1].point.x, y = path->data[k + 1].point.y;
        (path->data[k].header.type == CAIRO_PATH_MOVE_TO ? cairo_move_to : cairo_line_to)(cairo, x,
                                                                                          y);
        if (count % PIECE == 0) {
            curve_style_stroke(cairo, &style);
            cairo_move_to(cairo, x, y);
        }
    }
    curve_style_stroke(cairo, &style);
    cairo_path_destroy(path);
}

static void draw_line(const Series *series, cairo_t *cairo, Box frame, const Axis axes[2])
{
    Tracer tracer = {cairo, widened(frame, 8), strip_width(cairo), .drawn = {NAN}};
    cairo_new_path(cairo);
    for (int k = 0; k < series->count; k++) {
        double page[2];
        series_place(series, k, frame, axes, page);
        trace(&tracer, page);
    }
    end_strip(&tracer);
    if (tracer.length > DENSEST * frame.width)
        stroke_dense(cairo, series->style);
    else
        curve_style_stroke(cairo, &series->style);
}

/* Points ----------------------------------------------------------------------------------------
 */

/* A bar that reaches zero runs off a logarithmic axis. */
static void draw_bar(const Series *series, int k, int axis, cairo_t *cairo, Box frame,
                     const Axis axes[2], const double page[2])
{
    const double value = series_value(series, k, axis), error = series_error(series, k, axis);
    for (int side = -1; side <= 1 && error > 0; side += 2) {
        const double end = value + side * error;
        double from[2] = {page[0], page[1]}, to[2] = {page[0], page[1]};
        to[axis] = page_place(frame, axes, axis, axes[axis].logarithmic ? fmax(end, 1e-300) : end);
        if (!isfinite(to[axis]) || !segment_clip(widened(frame, 8), from, to))
            continue;
        canvas_line(cairo, from[0], from[1], to[0], to[1]);
        canvas_line(cairo, to[0] - CAP * axis, to[1] - CAP * !axis, to[0] + CAP * axis,
                    to[1] + CAP * !axis);
    }
}

static bool is_gap(const Series *series, int k, const Axis axes[2])
{
    if (k < 0 || k == series->count)
        return true;
    const double x = series_value(series, k, 0), y = series_value(series, k, 1);
    return !isfinite(x + y) || (axes[0].logarithmic && x <= 0) || (axes[1].logarithmic && y <= 0);
}

/* No line would show a point between two gaps. */
static bool stands_alone(const Series *series, int k, const Axis axes[2])
{
    return is_gap(series, k - 1, axes) && is_gap(series, k + 1, axes);
}

static void draw_points(const Series *series, cairo_t *cairo, Box frame, const Axis axes[2])
{
    const CurveStyle *style = &series->style;
    const bool marked = style->marker != MARKER_NONE;
    const bool barred = series->errors[0] || series->errors[1];
    CurveStyle dot = *style;
    dot.marker = MARKER_CIRCLE;
    /* The points of a computed curve are too many to mark them all. */
    const bool dense = series->kind == CURVE_COMPUTED || series->kind == CURVE_REFERENCE;
    const double spacing =
        dense && marked && !style->every ? MARKER_SPACING * style->marker_size : 0;
    double last[2] = {INFINITY, INFINITY}, page[2];
    for (int k = 0; k < series->count; k += style->every && marked ? style->every : 1) {
        if (!(marked || barred || stands_alone(series, k, axes)) ||
            !series_place(series, k, frame, axes, page) ||
            fabs(page[0] - frame.x - frame.width / 2) > frame.width / 2 + 0.01 ||
            fabs(page[1] - frame.y - frame.height / 2) > frame.height / 2 + 0.01 ||
            (spacing > 0 && hypot(page[0] - last[0], page[1] - last[1]) < spacing))
            continue;
        memcpy(last, page, sizeof last);
        if (barred) {
            cairo_save(cairo);
            cairo_rectangle(cairo, frame.x, frame.y, frame.width, frame.height);
            cairo_clip(cairo);
            canvas_colour(cairo, style->colour);
            cairo_set_line_width(cairo, 0.9);
            for (int a = 0; a < 2; a++)
                draw_bar(series, k, a, cairo, frame, axes, page);
            cairo_restore(cairo);
        }
        if (marked || stands_alone(series, k, axes))
            curve_style_mark(cairo, marked ? style : &dot, page[0], page[1]);
    }
}

void series_draw(const Series *series, cairo_t *cairo, Box frame, const Axis axes[2])
{
    cairo_save(cairo);
    cairo_rectangle(cairo, frame.x, frame.y, frame.width, frame.height);
    cairo_clip(cairo);
    if (series->style.dash != DASH_NONE)
        draw_line(series, cairo, frame, axes);
    cairo_restore(cairo);
    cairo_save(cairo);
    draw_points(series, cairo, frame, axes);
    cairo_restore(cairo);
}
