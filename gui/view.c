#include "gui/view.h"

#include <math.h>
#include <string.h>

View view_flat(Box box)
{
    return (View){.box = box, .span = 1, .axes = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
}

/* Exact at right angles, so that a plane seen edge-on has no width. */
static double sine(double degrees)
{
    const double value = sin(degrees * M_PI / 180);
    return fabs(value) < 1e-14 ? 0 : value;
}

void view_turn(View *view, double azimuth, double elevation)
{
    const double sa = sine(azimuth), ca = sine(azimuth + 90);
    const double se = sine(elevation), ce = sine(elevation + 90);
    const double axes[3][3] = {{-sa, ca, 0}, {-ca * se, -sa * se, ce}, {ca * ce, sa * ce, se}};
    memcpy(view->axes, axes, sizeof axes);
}

void view_fit(View *view, const double low[3], const double high[3])
{
    double across = 0, up = 0;
    for (int d = 0; d < 3; d++) {
        view->centre[d] = (low[d] + high[d]) / 2;
        across += fabs(view->axes[0][d]) * (high[d] - low[d]);
        up += fabs(view->axes[1][d]) * (high[d] - low[d]);
    }
    const double span = fmax(up, across * view->box.height / view->box.width);
    view->span = span > 0 ? span : 1;
}

double view_scale(const View *view)
{
    return view->box.height / view->span;
}

void view_project(const View *view, const double point[3], double page[3])
{
    const double scale = view_scale(view);
    double along[3];
    const double x = point[0] - view->centre[0], y = point[1] - view->centre[1],
                 z = point[2] - view->centre[2];
    for (int a = 0; a < 3; a++)
        along[a] = view->axes[a][0] * x + view->axes[a][1] * y + view->axes[a][2] * z;
    page[0] = view->box.x + view->box.width / 2 + scale * along[0];
    page[1] = view->box.y + view->box.height / 2 - scale * along[1];
    page[2] = scale * along[2];
}

void view_unproject(const View *view, const double page[3], double point[3])
{
    const double scale = view_scale(view);
    const double along[3] = {page[0] - view->box.x - view->box.width / 2,
                             view->box.y + view->box.height / 2 - page[1], page[2]};
    for (int d = 0; d < 3; d++) {
        point[d] = view->centre[d];
        for (int a = 0; a < 3; a++)
            point[d] += view->axes[a][d] * along[a] / scale;
    }
}

void view_pan(View *view, double dx, double dy)
{
    const double scale = view_scale(view);
    for (int d = 0; d < 3; d++)
        view->centre[d] += (dy * view->axes[1][d] - dx * view->axes[0][d]) / scale;
}

void view_zoom(View *view, double factor, double x, double y)
{
    const double dx = x - view->box.x - view->box.width / 2;
    const double dy = y - view->box.y - view->box.height / 2;
    view_pan(view, -dx, -dy);
    view->span /= factor;
    view_pan(view, dx, dy);
}

static const double TRIAD_ARM = 30, TRIAD_GAP = 9, SHORTEST_ARM = 0.2, HALF_LETTER = 6;

Insets view_triad_reach(const View *view)
{
    Insets reach = {0};
    for (int d = 0; d < 3; d++) {
        const double dx = view->axes[0][d], dy = -view->axes[1][d], shown = hypot(dx, dy);
        const double letter = shown < SHORTEST_ARM ? 0 : TRIAD_ARM + TRIAD_GAP / shown;
        reach.left = fmax(reach.left, HALF_LETTER - letter * dx);
        reach.right = fmax(reach.right, HALF_LETTER + letter * dx);
        reach.top = fmax(reach.top, HALF_LETTER - letter * dy);
        reach.bottom = fmax(reach.bottom, HALF_LETTER + letter * dy);
    }
    return reach;
}

void view_draw_triad(const View *view, cairo_t *cairo, double x, double y)
{
    static const char *const names[] = {"x", "y", "z"};
    cairo_save(cairo);
    canvas_colour(cairo, COLOUR_INK);
    cairo_set_line_width(cairo, 1.1);
    for (int d = 0; d < 3; d++) {
        const double dx = view->axes[0][d], dy = -view->axes[1][d], shown = hypot(dx, dy);
        if (shown < SHORTEST_ARM)
            continue;
        const double reach = TRIAD_ARM + TRIAD_GAP / shown;
        canvas_arrow(cairo, x, y, x + TRIAD_ARM * dx, y + TRIAD_ARM * dy, 6);
        canvas_text(cairo, x + reach * dx, y + reach * dy, 0.5, 0.4, names[d]);
    }
    cairo_restore(cairo);
}
