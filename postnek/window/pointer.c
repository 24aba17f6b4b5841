#include "postnek/window/pointer.h"

#include <string.h>

#include "base/memory.h"
#include "gui/append.h"
#include "postnek/figure/curves.h"
#include "postnek/figure/panel.h"
#include "postnek/figure/picture.h"
#include "postnek/plots/site.h"

static const double WHEEL_FACTOR = 1.25, DEGREES_PER_PIXEL = 0.4, LATCH_PIXELS = 10;

void window_begin_pick(PostWindow *window, Pick pick)
{
    static const char *const prompts[] = {
        "Wheel: zoom.   Drag: pan, or turn in 3-D (with Shift: pan).   Right drag: zoom to a box.",
        "Click the point. The right button latches to an element's corner.",
        "Click the line's two ends. The right button latches to an element's corner.",
        "Click the two ends of each line. The same point twice, or Escape, ends.",
        "Click where each streamline starts. A point outside the mesh, or Escape, ends.",
        "Click two opposite corners.",
        "Click where the text starts."};
    Plot *plot = &window->post->plot;
    window->pick = pick;
    window->has_first = window->banding = false;
    /* A chart has no place to click, so the mesh shows until the point is given. */
    if (pick != PICK_NOTHING && pick != PICK_ANNOTATION && plot->layer.format >= FORMAT_PROFILE)
        plot->cleared = true;
    shell_set_status(window->shell, prompts[pick]);
}

/* The point of the model under a place on the page: on the surface shown, or else in the plane
 * through the view's centre. False for the second in 3-D. */
static bool point_under(const Post *post, double x, double y, Vector *point)
{
    const Shown *shown = &post->shown;
    const Snapshot *snapshot = post->dataset->snapshot;
    const Site *site = &plot_chosen(&post->plot)->site;
    double page[3] = {x, y, 0}, depth = 0;
    const bool hit = raster_depth(shown->raster, x, y, &depth);
    page[2] = hit ? depth : 0;
    view_unproject(&shown->view, page, point->x);
    for (int k = 0; site->kind == SITE_PLANES && k < site_plane_count(site); k++) {
        const Plane plane = site_plane(site, snapshot, k);
        const double height = plane_height(plane, *point);
        if (snapshot->dim == 3 && fabs(height) * view_scale(&shown->view) >= 1)
            continue;
        if (plane.axis < 0)
            *point = vector_step(*point, -height, plane.normal);
        else
            point->x[plane.axis] = plane.position;
    }
    return hit || snapshot->dim == 2;
}

static Vector nearest_corner(const Post *post, double x, double y)
{
    Mesh *mesh = snapshot_corner_mesh(post->dataset->snapshot);
    Vector nearest = {{0}};
    double minimum = INFINITY;
    for (int k = 0; k < mesh->element_count << mesh->dim; k++) {
        const Vector corner = corner_position(mesh, k >> mesh->dim, k % (1 << mesh->dim));
        double page[3];
        view_project(&post->shown.view, corner.x, page);
        const double distance =
            hypot(page[0] - x, page[1] - y) + (raster_hides(post->shown.raster, page) ? 1e6 : 0);
        nearest = distance < minimum ? corner : nearest;
        minimum = fmin(minimum, distance);
    }
    mesh_destroy(mesh);
    return nearest;
}

static Vector picked_point(const PostWindow *window, const Pointer *pointer)
{
    const Shown *shown = &window->post->shown;
    const double suited =
        ticks_round(0, shown->view.span, shown->view.box.height / LATCH_PIXELS).step;
    const double step = window->latch_step > 0 ? window->latch_step : suited;
    Vector point;
    if (pointer->button == 3)
        return nearest_corner(window->post, pointer->x, pointer->y);
    point_under(window->post, pointer->x, pointer->y, &point);
    for (int c = 0; window->latches && shown->flat && step > 0 && c < 3; c++)
        if (shown->view.axes[2][c] == 0)
            point.x[c] = step * rint(point.x[c] / step) + 0.0;
    return point;
}

static Phrase point_text(const Post *post, Vector x)
{
    return post->dataset->snapshot->dim == 2
               ? phrase_format("%.10g,%.10g", x.x[0], x.x[1])
               : phrase_format("%.10g,%.10g,%.10g", x.x[0], x.x[1], x.x[2]);
}

/* The picture is drawn later, so the next event must find the view already moved. */
static void move_view(PostWindow *window, double factor, const View *view)
{
    Post *post = window->post;
    const double zoom = post->plot.camera.zoom * factor;
    if (zoom < 0.1 || zoom > 1e8)
        return;
    post->shown.view = *view;
    shell_run_quietly(window->shell,
                      phrase_format("zoom %.8g; centre %.12g %.12g %.12g", zoom, view->centre[0],
                                    view->centre[1], view->centre[2])
                          .text);
}

static void zoom_to_band(PostWindow *window)
{
    View view = window->post->shown.view;
    const double *band = window->band;
    const double factor =
        fmin(view.box.width / fabs(band[2] - band[0]), view.box.height / fabs(band[3] - band[1]));
    view_pan(&view, view.box.x + (view.box.width - band[0] - band[2]) / 2,
             view.box.y + (view.box.height - band[1] - band[3]) / 2);
    move_view(window, factor, &view);
}

/* The zoom factor makes up for the change in how the region fits, so the scale stays. */
static void turn(PostWindow *window, const Pointer *pointer)
{
    Shown *shown = &window->post->shown;
    View before = shown->view, after = shown->view;
    shown->azimuth = remainder(shown->azimuth - DEGREES_PER_PIXEL * pointer->dx, 360);
    shown->elevation = fmax(-90, fmin(shown->elevation + DEGREES_PER_PIXEL * pointer->dy, 90));
    view_turn(&after, shown->azimuth, shown->elevation);
    shown->view = after;
    view_fit(&before, shown->low, shown->high);
    view_fit(&after, shown->low, shown->high);
    shell_run_quietly(window->shell,
                      phrase_format("view %.6g %.6g; zoom %.8g", shown->elevation, shown->azimuth,
                                    window->post->plot.camera.zoom * after.span / before.span)
                          .text);
}

static void take_second_point(PostWindow *window, Vector point)
{
    const Pick pick = window->pick;
    const bool same = vector_distance(point, window->first) == 0;
    const Phrase ends = phrase_format("%s %s", point_text(window->post, window->first).text,
                                      point_text(window->post, point).text);
    window_begin_pick(window, pick == PICK_LINES && !same ? PICK_LINES : PICK_NOTHING);
    if (pick == PICK_BOX)
        zoom_to_band(window);
    else if (!same)
        shell_run(
            window->shell,
            phrase_format(pick == PICK_LINES ? "line add %s" : "line %s; plot", ends.text).text);
}

static void take_click(PostWindow *window, const Pointer *pointer)
{
    Post *post = window->post;
    const Box box = post->shown.view.box;
    if (window->pick == PICK_ANNOTATION) {
        char *command = string_format("annotate %.3f %.3f", (pointer->x - box.x) / box.width,
                                      1 - (pointer->y - box.y) / box.height);
        string_append_word(&command, window->annotation);
        window_begin_pick(window, PICK_NOTHING);
        shell_run(window->shell, command);
        free(command);
        return;
    }
    if (post->shown.kind != SHOWN_SCENE)
        return;
    const Vector point = picked_point(window, pointer);
    if (window->pick == PICK_POINT) {
        window_begin_pick(window, PICK_NOTHING);
        shell_run(window->shell,
                  phrase_format("point %s; plot", point_text(post, point).text).text);
    } else if (window->pick == PICK_STREAMLINE) {
        if (!shell_run(window->shell,
                       phrase_format("streamline %s", point_text(post, point).text).text))
            window_begin_pick(window, PICK_NOTHING);
    } else if (window->has_first) {
        take_second_point(window, point);
    } else {
        window->has_first = window->banding = true;
        window->first = point;
        window->band[0] = pointer->x;
        window->band[1] = pointer->y;
    }
}

static void show_value(PostWindow *window, const Pointer *pointer)
{
    Post *post = window->post;
    Snapshot *snapshot = post->dataset->snapshot;
    const Layer *layer = plot_chosen(&post->plot);
    Vector x;
    Error none;
    const bool hit = point_under(post, pointer->x, pointer->y, &x);
    const Location location = snapshot_locate(snapshot, x, snapshot->dim == 3 ? 0.02 : 1e-6);
    Phrase text = phrase_format("x = %.6g    y = %.6g", x.x[0], x.x[1]);
    if (snapshot->dim == 3)
        text = phrase_format("%s    z = %.6g", text.text, x.x[2]);
    Quantity *quantity = post_quantity(post, layer_scalar(layer, snapshot, NULL).text, &none);
    if (location.element >= 0 && quantity)
        text = phrase_format("%s    %s = %.7g", text.text, layer_label(layer, snapshot).text,
                             site_value_at(post, quantity, location));
    if (location.element >= 0)
        text = phrase_format("%s    element %d", text.text, location.element + 1);
    shell_set_status(window->shell, hit ? text.text : "");
}

static void on_scene(PostWindow *window, const Pointer *pointer)
{
    const Shown *shown = &window->post->shown;
    View view = shown->view;
    if (pointer->action == POINTER_WHEEL) {
        const double factor = pow(WHEEL_FACTOR, pointer->dy);
        view_zoom(&view, factor, pointer->x, pointer->y);
        move_view(window, factor, &view);
    } else if (pointer->action == POINTER_HOVER &&
               (window->pick == PICK_NOTHING || window->has_first)) {
        show_value(window, pointer);
    } else if (pointer->action == POINTER_DRAG && pointer->button == 3) {
        window->banding = true;
        window->band[0] = pointer->start_x;
        window->band[1] = pointer->start_y;
    } else if (pointer->action == POINTER_RELEASE && pointer->button == 3) {
        window->banding = false;
        zoom_to_band(window);
    } else if (pointer->action == POINTER_DRAG) {
        const bool turns =
            pointer->button == 1 && !pointer->shift &&
            (!shown->flat || pointer->control ||
             (window->post->plot.camera.has_angles && window->post->dataset->snapshot->dim == 3));
        view_pan(&view, pointer->dx, pointer->dy);
        if (turns)
            turn(window, pointer);
        else
            move_view(window, 1, &view);
    }
}

/* Where x is the time or the distance of the one curve, zooming also chooses the part that is used.
 */
static void on_chart(PostWindow *window, const Pointer *pointer)
{
    const Plot *plot = &window->post->plot;
    Shown *shown = &window->post->shown;
    const Box box = shown->view.box;
    Axis *x = &shown->axes[0];
    const Axis *y = &shown->axes[1];
    const double part = (pointer->x - box.x) / box.width, width = x->high - x->low;
    if (pointer->action == POINTER_HOVER && window->pick == PICK_NOTHING)
        shell_set_status(window->shell,
                         phrase_format("%.6g    %.6g", axis_value(x, part),
                                       axis_value(y, 1 - (pointer->y - box.y) / box.height))
                             .text);
    if (pointer->action != POINTER_WHEEL && pointer->action != POINTER_DRAG)
        return;
    const double factor = pointer->action == POINTER_WHEEL ? pow(WHEEL_FACTOR, -pointer->dy) : 1;
    const double shift = pointer->action == POINTER_DRAG ? -pointer->dx / box.width : 0;
    x->low += width * (part * (1 - factor) + shift);
    x->high = x->low + factor * width;
    const AxisChoice *choice = &plot->chart.axes[0];
    const bool spans = window->post->dataset && plot->layer.format != FORMAT_SPECTRUM &&
                       curves_held(plot) == 0 && !*plot->layer.course.against && !x->logarithmic &&
                       !choice->reversed && !choice->has_end[0] && !choice->has_end[1];
    shell_run_quietly(window->shell, phrase_format("%s %.10g %.10g", spans ? "span" : "xrange",
                                                   axis_value(x, 0), axis_value(x, 1))
                                         .text);
}

/* The panel at a place, from 0; or -1. One that takes several places comes before them. */
static int panel_at(const Post *post, double x, double y)
{
    for (int k = 0; post->figure.rows > 0 && k < figure_panel_count(post); k++) {
        const Box *frame = &post->store->frames[k];
        if (x >= frame->x && x <= frame->x + frame->width && y >= frame->y &&
            y <= frame->y + frame->height)
            return k;
    }
    return -1;
}

static void take_pointer(PostWindow *window, const Pointer *in_pixels)
{
    Post *post = window->post;
    if (post->shown.kind == SHOWN_NOTHING ||
        (post->shown.kind == SHOWN_SCENE && !(post->dataset && post->dataset->snapshot)))
        return;
    Pointer pointer = *in_pixels;
    double *const lengths[] = {&pointer.x,       &pointer.y,  &pointer.start_x,
                               &pointer.start_y, &pointer.dx, &pointer.dy};
    for (int k = 0; k < COUNT_OF(lengths) - (pointer.action == POINTER_WHEEL); k++)
        *lengths[k] /= picture_magnification(post);
    const int panel = panel_at(post, pointer.x, pointer.y);
    if (panel >= 0 && panel != post->figure.current && pointer.action == POINTER_CLICK)
        shell_run(window->shell, phrase_format("panel %d", panel + 1).text);
    if (panel >= 0 && panel != post->figure.current && pointer.action != POINTER_DRAG &&
        pointer.action != POINTER_RELEASE)
        return;
    for (int k = 0; k < 4; k++)
        *lengths[k] -= post->store->origin[k % 2];
    window->band[2] = pointer.x;
    window->band[3] = pointer.y;
    const bool was_banding = window->banding;
    if (pointer.action == POINTER_CLICK && window->pick != PICK_NOTHING)
        take_click(window, &pointer);
    else
        (post->shown.kind == SHOWN_SCENE ? on_scene : on_chart)(window, &pointer);
    if (was_banding || window->banding)
        shell_redraw_overlay(window->shell);
}

void window_on_pointer(void *context, const Pointer *pointer)
{
    PostWindow *window = context;
    const bool was_dragging = window->dragging, wheel = pointer->action == POINTER_WHEEL;
    if (pointer->action == POINTER_HOVER && pointer->x == -1 && pointer->y == -1) {
        if (window->pick == PICK_NOTHING)
            window_begin_pick(window, PICK_NOTHING);
        return;
    }
    window->dragging = pointer->action == POINTER_DRAG && pointer->button != 3;
    window->continuing = wheel ? window->wheeled : was_dragging && window->dragging;
    take_pointer(window, pointer);
    window->continuing = false;
    window->wheeled = wheel || (window->wheeled && pointer->action == POINTER_HOVER);
    if (was_dragging && !window->dragging)
        shell_redraw(window->shell);
}

void window_on_key(void *context, const char *name)
{
    static const char *const keys[][2] = {{"Left", "dump previous"}, {"Right", "dump next"},
                                          {"Home", "dump first"},    {"End", "dump last"},
                                          {"plus", "zoom by 2"},     {"minus", "zoom by 1/2"},
                                          {"space", "play toggle"}};
    PostWindow *window = context;
    for (int k = 0; k < COUNT_OF(keys); k++)
        if (strcmp(name, keys[k][0]) == 0)
            shell_run_quietly(window->shell, keys[k][1]);
    if (strcmp(name, "Escape") == 0) {
        window_begin_pick(window, PICK_NOTHING);
        shell_redraw_overlay(window->shell);
    }
}

void window_draw_band(void *context, cairo_t *cairo)
{
    const PostWindow *window = context;
    const double *band = window->band, factor = picture_magnification(window->post);
    const Post *post = window->post;
    cairo_scale(cairo, factor, factor);
    for (int k = 0; post->figure.rows > 0 && k < figure_panel_count(post); k++) {
        const Box *frame = &post->store->frames[k];
        const bool current = k == post->figure.current;
        if (!current && !figure_panel_is_empty(post, k))
            continue;
        canvas_colour(cairo, current ? COLOUR_ACCENT : COLOUR_FAINT);
        cairo_rectangle(cairo, frame->x - 1, frame->y - 1, frame->width + 2, frame->height + 2);
        if (frame->width > 0)
            cairo_stroke(cairo);
        cairo_new_path(cairo);
    }
    if (!window->banding)
        return;
    cairo_translate(cairo, post->store->origin[0], post->store->origin[1]);
    canvas_colour(cairo, COLOUR_ALARM);
    if (window->pick == PICK_LINE || window->pick == PICK_LINES)
        canvas_line(cairo, band[0], band[1], band[2], band[3]);
    else
        cairo_rectangle(cairo, band[0], band[1], band[2] - band[0], band[3] - band[1]);
    cairo_stroke(cairo);
}
