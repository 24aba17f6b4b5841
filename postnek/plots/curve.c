#include "postnek/plots/curve.h"

#include <math.h>
#include <string.h>

static const double STRIPS_PER_PIXEL = 2;

double curve_strip_width(cairo_t *cairo)
{
    cairo_surface_t *target = cairo_get_target(cairo);
    if (cairo_surface_get_type(target) != CAIRO_SURFACE_TYPE_IMAGE)
        return 0;
    double across = 1, down = 0, density[2] = {1, 1};
    cairo_user_to_device_distance(cairo, &across, &down);
    cairo_surface_get_device_scale(target, &density[0], &density[1]);
    return 1 / (STRIPS_PER_PIXEL * across * density[0]);
}

ChartCurve curve_begin(Strokes *strokes, int pen, double strip_width)
{
    return (ChartCurve){.strokes = strokes, .pen = pen, .strip_width = strip_width, .drawn = {NAN}};
}

static void draw_to(ChartCurve *curve, const double point[3])
{
    strokes_add(curve->strokes, curve->pen, curve->drawn, point);
    memcpy(curve->drawn, point, sizeof curve->drawn);
}

void curve_end(ChartCurve *curve)
{
    if (!curve->in_strip)
        return;
    draw_to(curve, curve->minimum_is_later ? curve->maximum : curve->minimum);
    draw_to(curve, curve->minimum_is_later ? curve->minimum : curve->maximum);
    draw_to(curve, curve->last);
    curve->in_strip = false;
}

void curve_add(ChartCurve *curve, double x, double y)
{
    const double point[3] = {x, y, 0};
    const bool thins = curve->strip_width > 0 && isfinite(x + y);
    const double strip = thins ? floor(x / curve->strip_width) : NAN;
    const bool first = !curve->in_strip || strip != curve->strip;
    if (first) {
        curve_end(curve);
        draw_to(curve, point);
        curve->in_strip = thins;
        curve->strip = strip;
    }
    if (first || y < curve->minimum[1]) {
        memcpy(curve->minimum, point, sizeof point);
        curve->minimum_is_later = true;
    }
    if (first || y > curve->maximum[1]) {
        memcpy(curve->maximum, point, sizeof point);
        curve->minimum_is_later = false;
    }
    memcpy(curve->last, point, sizeof point);
}
